import { useMutation } from '@tanstack/react-query';
import { Pause, Play } from 'lucide-react';
import { call, refresh } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { toastError } from '../../components/overlays/toast.tsx';
import type { Schedule } from './use-schedules.ts';

export function SwitchButton({ pipeline, name, on }: Pick<Schedule, 'pipeline' | 'name' | 'on'>) {
  const toggle = useMutation({
    mutationFn: () => call('schedules/switch', { pipeline, name, on: !on }),
    onSuccess: () => refresh('schedules/list', 'schedules/file-triggers'),
    onError: (error) => toastError(`${name} could not be switched`, error),
  });
  const action = on ? 'Pause' : 'Switch on';
  return (
    <Button
      size="sm"
      icon={on ? Pause : Play}
      aria-label={`${action} ${pipeline} ${name}`}
      busy={toggle.isPending}
      onClick={() => toggle.mutate()}
    >
      {action}
    </Button>
  );
}
