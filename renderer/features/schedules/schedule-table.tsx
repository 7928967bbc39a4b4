import { useMutation } from '@tanstack/react-query';
import { Pause, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { call, refresh } from '../../api/client.ts';
import { Badge } from '../../components/badge.tsx';
import { Button } from '../../components/button.tsx';
import { Table, type TableColumn } from '../../components/table.tsx';
import { toastError } from '../../components/toast.tsx';
import { useNow } from '../../components/use-now.ts';
import { formatUntil } from '../../format/time.ts';
import styles from './schedules.module.css';
import { formatSlot, type Schedule } from './use-schedules.ts';

interface ScheduleTableProps {
  schedules: readonly Schedule[];
  nameOf: (schedule: Schedule) => ReactNode;
  /** Buttons to follow the switch. */
  actionsOf?: (schedule: Schedule) => ReactNode;
}

export function ScheduleTable({ schedules, nameOf, actionsOf }: ScheduleTableProps) {
  const twoLines = (first: ReactNode, second: string) => (
    <>
      {first}
      <span className={styles.line}>{second}</span>
    </>
  );
  const columns: TableColumn<Schedule>[] = [
    {
      header: 'Schedule',
      cell: (schedule) => twoLines(nameOf(schedule), schedule.select?.join(' ') ?? 'All tables'),
    },
    { header: 'When', cell: ({ words, timezone }) => twoLines(words, timezone) },
    { header: 'Next run', cell: (schedule) => <NextRun {...schedule} /> },
    {
      header: 'Actions',
      numeric: true,
      cell: (schedule) => (
        <span className={styles.actions}>
          <SwitchButton {...schedule} />
          {actionsOf?.(schedule)}
        </span>
      ),
    },
  ];
  return (
    <Table
      label="Schedules"
      columns={columns}
      rows={schedules}
      rowKey={({ pipeline, name }) => `${pipeline}/${name}`}
    />
  );
}

function NextRun({ on, due, next }: Schedule) {
  const now = useNow(5000);
  if (!on) return <Badge>Off</Badge>;
  if (due) return <Badge tone="accent">Due</Badge>;
  if (!next) return 'Never again';
  return (
    <time dateTime={next.time}>
      {formatUntil(next.time, now)}
      <span className={styles.line}>{formatSlot(next)}</span>
    </time>
  );
}

function SwitchButton({ pipeline, name, on }: Schedule) {
  const toggle = useMutation({
    mutationFn: () => call('schedules/switch', { pipeline, name, on: !on }),
    onSuccess: () => refresh('schedules/list'),
    onError: (error) => toastError('The schedule could not be switched', error),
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
