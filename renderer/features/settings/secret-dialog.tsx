import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { call, failureOf, refresh } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { TextField } from '../../components/controls/text-field.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { Dialog } from '../../components/overlays/dialog.tsx';

export function SecretDialog({ name: given, onClose }: { name?: string; onClose: () => void }) {
  const [name, setName] = useState(given ?? '');
  const [value, setValue] = useState('');
  const save = useMutation({
    // The value must not stay in the cache once the dialog has gone.
    gcTime: 0,
    async mutationFn() {
      await call('secrets/set', { name: name.trim(), value });
      await refresh('secrets/list', 'pipelines/list');
    },
    onSuccess: onClose,
  });
  return (
    <Dialog
      title={given ? `Set ${given}` : 'Add a secret'}
      description="The value replaces any stored under this name, and cannot be shown again."
      onClose={onClose}
      onSubmit={() => save.mutate()}
      actions={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={save.isPending}>
            Store
          </Button>
        </>
      }
    >
      {!given && <TextField label="Name" placeholder="API_KEY" required value={name} onChange={setName} />}
      <TextField label="Value" type="password" required value={value} onChange={setValue} />
      {save.error && <ProblemView problem={failureOf(save.error)} announce />}
    </Dialog>
  );
}
