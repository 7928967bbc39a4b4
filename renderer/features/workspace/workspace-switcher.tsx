import { ChevronsUpDown, FlaskConical, Folder, FolderOpen, FolderPlus, X } from 'lucide-react';
import { useState } from 'react';
import { call } from '../../api/client.ts';
import type { AppState, Workspace } from '../../api/types.ts';
import { Button } from '../../components/button.tsx';
import { Logo } from '../../components/logo.tsx';
import { Menu, MenuItem, MenuLabel, MenuSeparator } from '../../components/menu.tsx';
import { toastError } from '../../components/toast.tsx';
import text from '../../styles/text.module.css';
import { useRuns } from '../runs/live-runs.ts';
import { CreateDialog } from './create-dialog.tsx';
import { openSample, openWorkspace } from './enter-workspace.ts';
import { OpenDialog } from './open-dialog.tsx';
import styles from './workspace-switcher.module.css';

export function WorkspaceSwitcher({ app, workspace }: { app: AppState; workspace: Workspace }) {
  const [dialog, setDialog] = useState<'create' | 'open'>();
  const running = useRuns().runs.some((run) => run.status === 'running');
  const others = app.recent.filter(({ root }) => root !== workspace.root);
  const trigger = (
    <Button variant="ghost" className={styles.trigger} aria-label={`Workspace: ${workspace.name}`}>
      <Logo size={20} />
      <span className={text.truncate}>{workspace.name}</span>
      <ChevronsUpDown aria-hidden />
    </Button>
  );
  return (
    <>
      <Menu trigger={trigger}>
        <MenuLabel>{workspace.root}</MenuLabel>
        {running && <MenuLabel>Leaving cancels a run that was started here.</MenuLabel>}
        <MenuSeparator />
        {others.map(({ root, name }) => (
          <MenuItem key={root} icon={Folder} detail={root} onSelect={() => report(openWorkspace(root))}>
            {name}
          </MenuItem>
        ))}
        {others.length > 0 && <MenuSeparator />}
        <MenuItem icon={FolderPlus} onSelect={() => setDialog('create')}>
          New workspace…
        </MenuItem>
        <MenuItem icon={FolderOpen} onSelect={() => setDialog('open')}>
          Open a folder…
        </MenuItem>
        <MenuItem icon={FlaskConical} onSelect={() => report(openSample())}>
          Open the sample
        </MenuItem>
        <MenuSeparator />
        <MenuItem icon={X} onSelect={() => report(call('workspace/close', {}))}>
          Close workspace
        </MenuItem>
      </Menu>
      {dialog === 'create' && <CreateDialog app={app} onClose={() => setDialog(undefined)} />}
      {dialog === 'open' && <OpenDialog onClose={() => setDialog(undefined)} />}
    </>
  );
}

function report(switching: Promise<unknown>) {
  switching.catch((error: unknown) => toastError('The workspace could not be changed', error));
}
