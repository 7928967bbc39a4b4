import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { failureOf } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { reveal } from '../../components/layout/reveal.ts';
import { Dialog } from '../../components/overlays/dialog.tsx';

export interface FormDialogProps {
  title: string;
  description?: ReactNode;
  /** Names the act, such as "Create model". */
  action: string;
  danger?: boolean;
  size?: 'lg';
  /** The dialog closes once this resolves, and shows the failure if it rejects. */
  onSubmit: () => Promise<unknown>;
  onClose: () => void;
  children?: ReactNode;
}

export function FormDialog({ action, danger, onSubmit, children, ...dialog }: FormDialogProps) {
  const submit = useMutation({ mutationFn: onSubmit, onSuccess: dialog.onClose });
  return (
    <Dialog
      {...dialog}
      onSubmit={() => !submit.isPending && submit.mutate()}
      actions={
        <>
          <Button onClick={dialog.onClose}>Cancel</Button>
          <Button type="submit" variant={danger ? 'danger' : 'primary'} busy={submit.isPending}>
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
