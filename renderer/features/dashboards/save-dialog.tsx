import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { failureOf } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { Dialog } from '../../components/overlays/dialog.tsx';

interface SaveDialogProps {
  title: string;
  action: string;
  disabled?: boolean;
  /** The dialog closes once this resolves, and shows the failure if it rejects. */
  onSave: () => Promise<unknown>;
  onClose: () => void;
  children: ReactNode;
}

export function SaveDialog({ title, action, disabled, onSave, onClose, children }: SaveDialogProps) {
  const save = useMutation({ mutationFn: onSave, onSuccess: onClose });
  return (
    <Dialog
      title={title}
      onClose={onClose}
      onSubmit={() => save.mutate()}
      actions={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" disabled={disabled} busy={save.isPending}>
            {action}
          </Button>
        </>
      }
    >
      {children}
      {save.error && <ProblemView problem={failureOf(save.error)} announce />}
    </Dialog>
  );
}
