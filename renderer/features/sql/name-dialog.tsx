import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { failureOf } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { TextField } from '../../components/controls/text-field.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { Dialog } from '../../components/overlays/dialog.tsx';

interface NameDialogProps {
  title: string;
  action: string;
  initial: string;
  onName: (name: string) => Promise<void>;
  onClose: () => void;
}

export function NameDialog({ title, action, initial, onName, onClose }: NameDialogProps) {
  const [name, setName] = useState(initial);
  const submit = useMutation({ mutationFn: onName, onSuccess: onClose });
  return (
    <Dialog
      title={title}
      onClose={onClose}
      onSubmit={() => submit.mutate(name)}
      actions={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={submit.isPending} disabled={name.trim() === ''}>
            {action}
          </Button>
        </>
      }
    >
      <TextField
        label="Name"
        hint="A .sql file in the workspace's queries folder. A slash makes a subfolder."
        value={name}
        onChange={setName}
      />
      {submit.error && <ProblemView problem={failureOf(submit.error)} announce />}
    </Dialog>
  );
}
