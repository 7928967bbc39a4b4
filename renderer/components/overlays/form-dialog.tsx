import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { failureOf } from '../../api/client.ts';
import { Button } from '../controls/button.tsx';
import { ProblemView } from '../feedback/problem-view.tsx';
import { reveal } from '../layout/reveal.ts';
import { Dialog } from './dialog.tsx';

export interface FormDialogProps {
  title: string;
  description?: ReactNode;
  /** Names the act, such as "Create model". */
  action: string;
  danger?: boolean;
  disabled?: boolean;
  size?: 'lg';
  /** The dialog closes once this resolves, and shows the failure if it rejects. */
  onSubmit: () => Promise<unknown>;
  onClose: () => void;
  children?: ReactNode;
}

export function FormDialog({ action, danger, disabled, onSubmit, children, ...dialog }: FormDialogProps) {
  // What was typed may be a secret, so it must not stay in the cache once the dialog has gone.
  const submit = useMutation({ gcTime: 0, mutationFn: onSubmit, onSuccess: dialog.onClose });
  return (
    <Dialog
      {...dialog}
      onSubmit={() => !submit.isPending && submit.mutate()}
      actions={
        <>
          <Button onClick={dialog.onClose}>Cancel</Button>
          <Button
            type="submit"
            variant={danger ? 'danger' : 'primary'}
            disabled={disabled}
            busy={submit.isPending}
          >
            {action}
          </Button>
        </>
      }
    >
      {submit.error && (
        <div ref={reveal}>
          <ProblemView problem={failureOf(submit.error)} announce />
        </div>
      )}
      {children}
    </Dialog>
  );
}
