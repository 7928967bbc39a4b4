import { useState } from 'react';
import type { Input } from '../../../electron/api/contract.ts';
import { call, refresh } from '../../api/client.ts';
import { navigate } from '../../app/route.ts';
import { TextField } from '../../components/controls/text-field.tsx';
import { FormDialog } from '../../components/overlays/form-dialog.tsx';
import { useNewDashboard } from './new-dashboard.tsx';

export function showDashboard(id: string): void {
  navigate('dashboards', ...id.split('/'));
}

/** Resolves once the screen has the edited dashboard. */
export async function editDashboard(id: string, edit: Input<'dashboards/edit'>['edit']): Promise<void> {
  await call('dashboards/edit', { id, edit });
  await refresh('dashboards/list');
}

export function NewDashboardDialog({ onClose }: { onClose: () => void }) {
  const { fields, create } = useNewDashboard('Untitled');
  return (
    <FormDialog
      title="New dashboard"
      action="Create"
      onSubmit={() => create([]).then(showDashboard)}
      onClose={onClose}
    >
      {fields}
    </FormDialog>
  );
}

export function RenameDialog({ id, current, onClose }: { id: string; current: string; onClose: () => void }) {
  const [title, setTitle] = useState(current);
  return (
    <FormDialog
      title="Rename dashboard"
      action="Rename"
      disabled={!title.trim()}
      onSubmit={() => editDashboard(id, { type: 'rename', title })}
      onClose={onClose}
    >
      <TextField label="Dashboard title" maxLength={200} value={title} onChange={setTitle} />
    </FormDialog>
  );
}
