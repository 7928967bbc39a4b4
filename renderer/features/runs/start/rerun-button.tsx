import { useMutation } from '@tanstack/react-query';
import { RotateCcw } from 'lucide-react';
import { call } from '../../../api/client.ts';
import type { Run } from '../../../api/types.ts';
import { navigate } from '../../../app/route.ts';
import { Button } from '../../../components/controls/button.tsx';
import { toastError } from '../../../components/overlays/toast.tsx';
import { afterSavingDrafts } from '../run-actions.ts';

export function RerunButton({ run }: { run: Run }) {
  const rerun = useMutation({
    mutationFn: () => afterSavingDrafts(run.pipeline, () => call('runs/rerun', { id: run.id })),
    onSuccess: (id) => navigate('runs', id),
    onError: (error) => toastError('The run could not start', error),
  });
  return (
    <Button
      icon={RotateCcw}
      title="Runs the failed and skipped steps, with the same params and date"
      busy={rerun.isPending}
      onClick={() => rerun.mutate()}
    >
      {run.steps.some(({ status }) => status === 'failed')
        ? 'Rerun from failed step'
        : 'Rerun unfinished steps'}
    </Button>
  );
}
