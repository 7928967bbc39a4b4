import type { ReactNode } from 'react';
import { failureOf } from '../../api/client.ts';
import { useSubmit } from '../../hooks/use-submit.ts';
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
  const { submit, isPending, error } = useSubmit(() => onSubmit().then(() => dialog.onClose()));
  return (
    <Dialog
      {...dialog}
      onSubmit={submit}
      actions={
        <>
          <Button onClick={dialog.onClose}>Cancel</Button>
          <Button type="submit" variant={danger ? 'danger' : 'primary'} disabled={disabled} busy={isPending}>
            {action}
          </Button>
        </>
      }
    >
      {error && (
        <div ref={reveal}>
          <ProblemView problem={failureOf(error)} announce />
        </div>
      )}
      {children}
    </Dialog>
  );
}
