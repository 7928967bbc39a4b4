import { useState } from 'react';
import { TextField } from '../../components/controls/text-field.tsx';
import { FormDialog } from '../../components/overlays/form-dialog.tsx';

interface NameDialogProps {
  title: string;
  action: string;
  initial: string;
  onName: (name: string) => Promise<void>;
  onClose: () => void;
}

export function NameDialog({ title, action, initial, onName, onClose }: NameDialogProps) {
  const [name, setName] = useState(initial);
  return (
    <FormDialog
      title={title}
      action={action}
      disabled={name.trim() === ''}
      onSubmit={() => onName(name)}
      onClose={onClose}
    >
      <TextField
        label="Name"
        hint="A .sql file in the workspace's queries folder. A slash makes a subfolder."
        value={name}
        onChange={setName}
      />
    </FormDialog>
  );
}
