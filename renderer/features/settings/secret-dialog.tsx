import { useState } from 'react';
import { call, refresh } from '../../api/client.ts';
import { TextField } from '../../components/controls/text-field.tsx';
import { FormDialog } from '../../components/overlays/form-dialog.tsx';

export function SecretDialog({ name: given, onClose }: { name?: string; onClose: () => void }) {
  const [name, setName] = useState(given ?? '');
  const [value, setValue] = useState('');
  async function store() {
    await call('secrets/set', { name: name.trim(), value });
    await refresh('secrets/list', 'pipelines/list');
  }
  return (
    <FormDialog
      title={given ? `Set ${given}` : 'Add a secret'}
      description="The value replaces any stored under this name, and cannot be shown again."
      action="Store"
      onSubmit={store}
      onClose={onClose}
    >
      {!given && <TextField label="Name" placeholder="API_KEY" required value={name} onChange={setName} />}
      <TextField label="Value" type="password" required value={value} onChange={setValue} />
    </FormDialog>
  );
}
