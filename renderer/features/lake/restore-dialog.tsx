import { failureOf } from '../../api/api-error.ts';
import { refresh, useAction, useApi } from '../../api/client.ts';
import { navigate } from '../../app/route.ts';
import { Button } from '../../components/controls/button.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { Dialog } from '../../components/overlays/dialog.tsx';
import { toast } from '../../components/overlays/toast.tsx';
import { formatCount } from '../../format/quantity.ts';
import { formatTime } from '../../format/time.ts';

interface RestoreDialogProps {
  table: string;
  version: number;
  onClose: () => void;
}

export function RestoreDialog({ table, version, onClose }: RestoreDialogProps) {
  const past = useApi('lake/version', { table, version });
  const outlook = useApi('lake/restore-outlook', { table });
  const restore = useAction('lake/restore');
  const error = restore.error ?? past.error;
  const onSuccess = (restored: { version: number }) => {
    void refresh('tables/list', 'lake/version', 'lake/history');
    toast(`Restored version ${version} as version ${restored.version}`);
    navigate('lake', table, 'history');
    onClose();
  };
  return (
    <Dialog
      title={`Restore version ${version} of ${table}?`}
      description="This adds a new version. Every earlier one stays in the history, so you can undo it."
      onClose={onClose}
      actions={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button
            variant="primary"
            busy={restore.isPending}
            disabled={past.isError}
            onClick={() => restore.mutate({ table, version }, { onSuccess })}
          >
            Restore
          </Button>
        </>
      }
    >
      {past.data && (
        <p>
          The table goes back to the {formatCount(past.data.rows, 'row')} and{' '}
          {formatCount(past.data.columns.length, 'column')} that it had on {formatTime(past.data.committedAt)}
          .
        </p>
      )}
      {outlook.data?.map((sentence) => (
        <p key={sentence}>{sentence}</p>
      ))}
      {error && <ProblemView problem={failureOf(error)} announce />}
    </Dialog>
  );
}
