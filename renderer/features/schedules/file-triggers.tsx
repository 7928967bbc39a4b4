import type { ReactNode } from 'react';
import { Badge } from '../../components/display/badge.tsx';
import { Table, type TableColumn } from '../../components/display/table.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { formatCount } from '../../format/quantity.ts';
import { nameSome } from './name-some.ts';
import styles from './schedules.module.css';
import { SwitchButton } from './switch-button.tsx';
import type { FileTrigger } from './use-schedules.ts';

interface FileTriggersProps {
  triggers: readonly FileTrigger[];
  nameOf: (trigger: FileTrigger) => ReactNode;
}

/** Each file trigger with its switch, and below them the files that no source takes. */
export function FileTriggers({ triggers, nameOf }: FileTriggersProps) {
  if (triggers.length === 0) return null;
  const columns: TableColumn<FileTrigger>[] = [
    {
      header: 'File trigger',
      cell: (trigger) => (
        <>
          {nameOf(trigger)}
          <span className={styles.line}>Once a file is unchanged for {trigger.settle}</span>
        </>
      ),
    },
    {
      header: 'Inbox',
      cell: ({ waiting: { count, files } }) => (
        <>
          {count > 0 ? `${formatCount(count, 'file')} not loaded` : 'Nothing is waiting'}
          <span className={styles.line}>{nameSome(files, count)}</span>
        </>
      ),
    },
    { header: 'State', cell: ({ on }) => (on ? <Badge tone="success">Watching</Badge> : <Badge>Off</Badge>) },
    { header: 'Actions', numeric: true, cell: (trigger) => <SwitchButton {...trigger} /> },
  ];
  const unrouted = triggers.flatMap((trigger) => trigger.unrouted.problems);
  return (
    <>
      <Table label="File triggers" columns={columns} rows={triggers} rowKey={({ pipeline }) => pipeline} />
      {unrouted.length > 0 && (
        <section className={styles.unrouted} aria-label="Unrouted files">
          {unrouted.map((problem, index) => (
            <ProblemView key={index} problem={problem} tone="warning" />
          ))}
        </section>
      )}
    </>
  );
}
