import { ChevronsUpDown, FlaskConical, Folder, FolderOpen, FolderPlus, X } from 'lucide-react';
import type { AppState, Workspace } from '../../api/types.ts';
import { Button } from '../../components/controls/button.tsx';
import { Logo } from '../../components/display/logo.tsx';
import { Menu, MenuItem, MenuLabel, MenuSeparator } from '../../components/overlays/menu.tsx';
import text from '../../styles/text.module.css';
import { closeWorkspace, openSample, openWorkspace, reportSwitch } from './enter-workspace.ts';
import { showWorkspaceDialog } from './workspace-dialogs.tsx';
import styles from './workspace-switcher.module.css';

export function WorkspaceSwitcher({ app, workspace }: { app: AppState; workspace: Workspace }) {
  const others = app.recent.filter(({ root }) => root !== workspace.root);
  const trigger = (
    <Button variant="ghost" className={styles.trigger} aria-label={`Workspace: ${workspace.name}`}>
      <Logo size={20} />
      <span className={text.truncate}>{workspace.name}</span>
      <ChevronsUpDown aria-hidden />
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      <MenuLabel>{workspace.root}</MenuLabel>
      <MenuSeparator />
      {others.map(({ root, name }) => (
        <MenuItem key={root} icon={Folder} detail={root} onSelect={() => reportSwitch(openWorkspace(root))}>
          {name}
        </MenuItem>
      ))}
      {others.length > 0 && <MenuSeparator />}
      <MenuItem icon={FolderPlus} onSelect={() => showWorkspaceDialog('create')}>
        New workspace…
      </MenuItem>
      <MenuItem icon={FolderOpen} onSelect={() => showWorkspaceDialog('open')}>
        Open a folder…
      </MenuItem>
      <MenuItem icon={FlaskConical} onSelect={() => reportSwitch(openSample())}>
        Open the sample
      </MenuItem>
      <MenuSeparator />
      <MenuItem icon={X} onSelect={() => reportSwitch(closeWorkspace())}>
        Close workspace
      </MenuItem>
    </Menu>
  );
}
