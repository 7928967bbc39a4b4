import { Ellipsis, FileCode, Pencil, Plus, Trash2 } from 'lucide-react';
import { useState } from 'react';
import type { Output } from '../../../electron/api/contract.ts';
import { call, refresh } from '../../api/client.ts';
import { useCommands } from '../../app/commands.ts';
import { Button } from '../../components/controls/button.tsx';
import { Select } from '../../components/controls/select.tsx';
import { ScreenHeader } from '../../components/layout/screen-header.tsx';
import { FormDialog } from '../../components/overlays/form-dialog.tsx';
import { Menu, MenuItem, MenuSeparator } from '../../components/overlays/menu.tsx';
import { RenameDialog, showDashboard } from './dashboard-dialogs.tsx';
import { useDraft } from './editor/drafts.ts';

export type Listed = Output<'dashboards/list'>[number];

export function DashboardHeader({
  chosen,
  list,
  onNew,
}: {
  chosen: Listed;
  list: Listed[];
  onNew: () => void;
}) {
  const { id, file, title } = chosen;
  const [dialog, setDialog] = useState<'rename' | 'delete'>();
  const [draft, setDraft] = useDraft(id);
  const editYaml = () => setDraft({ type: 'yaml' });
  const isYamlOpen = draft?.type === 'yaml';
  useCommands(isYamlOpen ? [] : [{ id: 'dashboards.yaml', title: 'Edit dashboard YAML', run: editYaml }]);
  const isBroken = 'problem' in chosen;
  const options = list.map((each) => ({
    value: each.id,
    label: `${each.pipeline} / ${each.title}${'problem' in each ? ' (has an error)' : ''}`,
  }));
  const remove = async () => {
    await call('files/delete', { file });
    await refresh('dashboards/list');
    setDraft(undefined);
  };

  return (
    <ScreenHeader title={title} description={isBroken ? undefined : chosen.description}>
      {list.length > 1 && (
        <Select label="Dashboard" labelPlace="beside" value={id} options={options} onChange={showDashboard} />
      )}
      {!isYamlOpen && (
        <Button icon={FileCode} onClick={editYaml}>
          Edit YAML
        </Button>
      )}
      <Menu align="end" trigger={<Button variant="ghost" icon={Ellipsis} aria-label="Dashboard actions" />}>
        <MenuItem icon={Plus} onSelect={onNew}>
          New dashboard
        </MenuItem>
        <MenuSeparator />
        <MenuItem icon={Pencil} disabled={isBroken} onSelect={() => setDialog('rename')}>
          Rename
        </MenuItem>
        <MenuItem icon={Trash2} onSelect={() => setDialog('delete')}>
          Delete
        </MenuItem>
      </Menu>
      {dialog === 'rename' && <RenameDialog id={id} current={title} onClose={() => setDialog(undefined)} />}
      {dialog === 'delete' && (
        <FormDialog
          title={`Delete ${title}?`}
          description={`This deletes ${file}. No table changes.`}
          action="Delete dashboard"
          danger
          onSubmit={remove}
          onClose={() => setDialog(undefined)}
        />
      )}
    </ScreenHeader>
  );
}
