import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { failureOf } from '../../api/api-error.ts';
import { Button } from '../controls/button.tsx';
import { ProblemView } from '../feedback/problem-view.tsx';
import { Dialog } from './dialog.tsx';

interface ConfirmProps {
  title: string;
  description: ReactNode;
  /** Names the act, such as "Delete model". */
  action: string;
  /** The dialog closes once this resolves, and shows the failure if it rejects. */
  onConfirm: () => Promise<unknown>;
  onClose: () => void;
}

/** Asks before something is removed. */
export function Confirm({ action, onConfirm, ...dialog }: ConfirmProps) {
  const confirm = useMutation({ mutationFn: onConfirm, onSuccess: dialog.onClose });
  return (
    <Dialog
      {...dialog}
      actions={
        <>
          <Button onClick={dialog.onClose}>Cancel</Button>
          <Button variant="danger" busy={confirm.isPending} onClick={() => confirm.mutate()}>
            {action}
          </Button>
        </>
      }
    >
      {confirm.error && <ProblemView problem={failureOf(confirm.error)} announce />}
    </Dialog>
  );
}
