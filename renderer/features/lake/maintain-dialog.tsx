import { useState } from 'react';
import type { Output } from '../../../electron/api/contract.ts';
import { failureOf } from '../../api/api-error.ts';
import { refresh, useAction, useApi } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { Checkbox } from '../../components/controls/checkbox.tsx';
import { Table, type TableColumn } from '../../components/display/table.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { Dialog } from '../../components/overlays/dialog.tsx';
import { formatBytes, formatCount } from '../../format/quantity.ts';
import { formatTime } from '../../format/time.ts';

type Report = Output<'maintenance/run'>;
type Row = Report['tables'][number];

const COLUMNS: TableColumn<Row>[] = [
  { header: 'Table', cell: ({ table }) => table },
  {
    header: 'Compaction',
    numeric: true,
    width: 120,
    cell: ({ compaction }) =>
      compaction && `${formatCount(compaction.from)} files into ${formatCount(compaction.to)}`,
  },
  {
    header: 'Unused files',
    numeric: true,
    width: 130,
    cell: ({ vacuum, log, leftovers }) => describeFiles([vacuum, log, leftovers]),
  },
  {
    header: 'Past retention',
    numeric: true,
    width: 120,
    cell: ({ expiry }) =>
      expiry && (
        <span title={`${expiry.column} before ${formatTime(expiry.before)}`}>
          {formatCount(expiry.rows, 'row')}
        </span>
      ),
  },
];

export function MaintainButton() {
  const [isOpen, setOpen] = useState(false);
  const open = () => {
    void refresh('maintenance/preview');
    setOpen(true);
  };
  return (
    <>
      <Button onClick={open}>Maintain</Button>
      {isOpen && <MaintainDialog onClose={() => setOpen(false)} />}
    </>
  );
}

function MaintainDialog({ onClose }: { onClose: () => void }) {
  const preview = useApi('maintenance/preview', {});
  const run = useAction('maintenance/run');
  const [expire, setExpire] = useState(false);
  const due = countExpiring(preview.data?.tables ?? []);
  const start = () =>
    run.mutate({ expire }, { onSuccess: () => void refresh('tables/list', 'lake/version', 'lake/history') });
  const deleted = countExpiring(run.data?.tables.filter(({ expiry }) => expiry?.deleted) ?? []);
  return (
    <Dialog
      title={run.data ? 'Maintenance finished' : 'Maintain the lake'}
      description={
        run.data
          ? `${deleted > 0 ? formatCount(deleted, 'row') : 'No rows'} deleted.`
          : 'Joins small files, and removes old versions and leftovers for good. This is a preview: nothing has changed yet.'
      }
      size="lg"
      onClose={onClose}
      actions={
        <>
          <Button onClick={onClose}>{run.data ? 'Close' : 'Cancel'}</Button>
          {!run.data && (
            <Button
              variant={expire ? 'danger' : 'primary'}
              busy={run.isPending}
              disabled={!preview.data || preview.isFetching}
              onClick={start}
            >
              {expire ? 'Maintain and delete rows' : 'Maintain'}
            </Button>
          )}
        </>
      }
    >
      {run.data ? (
        <ReportView {...run.data} />
      ) : (
        <QueryView query={preview}>{(report) => <ReportView {...report} />}</QueryView>
      )}
      {!run.data && due > 0 && (
        <Checkbox
          label={`Also delete the ${formatCount(due, 'row')} past retention. Tables built from them keep their rows.`}
          checked={expire}
          onChange={setExpire}
        />
      )}
      {run.error && <ProblemView problem={failureOf(run.error)} announce />}
    </Dialog>
  );
}

function ReportView({ tables, scratch }: Report) {
  const rows = tables.filter((row) => row.compaction ?? row.vacuum ?? row.log ?? row.leftovers ?? row.expiry);
  return (
    <>
      {rows.length > 0 ? (
        <Table label="Maintenance" columns={COLUMNS} rows={rows} rowKey={({ table }) => table} />
      ) : (
        <p>No table has anything to compact or remove.</p>
      )}
      {scratch && <p>Temporary files of crashed runs: {describeFiles([scratch])}.</p>}
      {tables.flatMap(({ table, notes, errors }) => [
        ...notes.map((note) => (
          <ProblemView key={table + note} tone="warning" problem={{ message: `${table}: ${note}` }} />
        )),
        ...errors.map((error, index) => (
          <ProblemView key={table + index} problem={{ ...error, message: `${table}: ${error.message}` }} />
        )),
      ])}
    </>
  );
}

function countExpiring(rows: Row[]): number {
  return rows.reduce((sum, { expiry }) => sum + (expiry?.rows ?? 0), 0);
}

function describeFiles(amounts: Report['scratch'][]): string {
  const total = (key: 'files' | 'bytes') => amounts.reduce((sum, amount) => sum + (amount?.[key] ?? 0), 0);
  return total('files') > 0 ? `${formatCount(total('files'), 'file')}, ${formatBytes(total('bytes'))}` : '';
}
