import type { ReactNode } from 'react';
import { Badge } from '../../components/display/badge.tsx';
import { Table, type TableColumn } from '../../components/display/table.tsx';
import { formatUntil } from '../../format/time.ts';
import { useNow } from '../../hooks/use-now.ts';
import styles from './schedules.module.css';
import { SwitchButton } from './switch-button.tsx';
import { formatSlot, type Schedule } from './use-schedules.ts';

interface ScheduleTableProps {
  schedules: readonly Schedule[];
  nameOf: (schedule: Schedule) => ReactNode;
  /** Buttons to follow the switch. */
  actionsOf?: (schedule: Schedule) => ReactNode;
}

export function ScheduleTable({ schedules, nameOf, actionsOf }: ScheduleTableProps) {
  if (schedules.length === 0) return null;
  const twoLines = (first: ReactNode, second: string) => (
    <>
      {first}
      <span className={styles.line}>{second}</span>
    </>
  );
  const columns: TableColumn<Schedule>[] = [
    {
      header: 'Schedule',
      cell: (schedule) => twoLines(nameOf(schedule), describeWork(schedule)),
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

function describeWork({ maintain, expire, select }: Schedule): string {
  if (maintain) return expire ? 'Maintenance, deleting expired rows' : 'Maintenance';
  return select?.join(' ') ?? 'All tables';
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
