import { CircleStop } from 'lucide-react';
import { useAction } from '../../../api/client.ts';
import { Button } from '../../../components/controls/button.tsx';
import { toastError } from '../../../components/overlays/toast.tsx';

export function CancelButton({ runId }: { runId: string }) {
  const cancel = useAction('runs/cancel');
  const onError = (error: unknown) => toastError('The run could not be cancelled', error);
  return (
    <Button
      icon={CircleStop}
      busy={cancel.isPending}
      onClick={() => cancel.mutate({ id: runId }, { onError })}
    >
      Cancel
    </Button>
  );
}
