import { z } from 'zod';
import type { Session } from '../../compute/session.ts';
import { identifier, literal, subquery } from '../../compute/sql.ts';
import { TarnError, throwIfCancelled } from '../../errors.ts';
import { duckdbBackend } from '../duckdb-backend.ts';
import type { Log } from '../log/log.ts';
import { checkWritable } from '../log/protocol.ts';
import { FILE_NUMBER, scanFiles } from '../scan.ts';
import { countRows, type DataFile, type Snapshot, without } from '../snapshot.ts';
import { type Change, refuseRemovalIfAppendOnly, withChangeFiles } from '../writer/change.ts';
import { FileWriter } from '../writer/file-writer.ts';
import { PendingCommit } from '../writer/pending-commit.ts';
import { EXPIRED_MARK } from './expiries.ts';

/** Rows expire if `column`, a date or a timestamp, is before this time. NULL never is. */
export interface Cutoff {
  column: Snapshot['columns'][number];
  before: Date;
}

export interface ExpiredRows {
  rows: number;
  /** Deletes them in one commit, which keeps the table's marks, so nothing is loaded again. */
  remove(): Promise<void>;
}

export async function findExpired(
  log: Log,
  session: Session,
  base: Snapshot,
  cutoff: Cutoff,
): Promise<ExpiredRows> {
  const { folder } = log;
  const { column, before } = cutoff;
  // As a date the cutoff is the start of its day, so a day expires only once all of it has.
  const isExpired = `${identifier(column.name)} < ${literal(before.toISOString())}::TIMESTAMPTZ::${column.type}`;
  const candidates = base.files.filter((file) => !isAllLater(file, cutoff));
  const counts = await session.rows<{ file: number | string; expired: string }>(
    `SELECT ${FILE_NUMBER} AS file, count(*) AS expired
     FROM ${subquery(await scanFiles(folder, base, candidates, { numbered: true }))} WHERE ${isExpired} GROUP BY ALL`,
  );
  const expiredIn = new Map(counts.map(({ file, expired }) => [candidates[Number(file)], Number(expired)]));
  const touched = candidates.filter((file) => expiredIn.has(file));
  const rows = counts.reduce((sum, { expired }) => sum + Number(expired), 0);

  async function stage(): Promise<PendingCommit> {
    checkWritable(folder.name, base.protocol, base.metadata);
    const untouched = without(base.files, touched);
    refuseRemovalIfAppendOnly(folder.name, base, untouched);
    const writer = new FileWriter(folder, duckdbBackend(session), base, base.files);
    const survivors: DataFile[] = [];
    try {
      for (const file of touched.filter((each) => expiredIn.get(each) !== each.rows)) {
        const select = `FROM ${subquery(await scanFiles(folder, base, [file]))} WHERE (${isExpired}) IS NOT TRUE`;
        survivors.push(...(await writer.writePartition(select, file.add.partitionValues)));
      }
      if (countRows(survivors) !== countRows(touched) - rows) {
        throw new TarnError(
          'storage',
          `The files of ${folder.name} do not hold the rows that its log says.`,
          {
            hint: 'Restore them from a backup.',
          },
        );
      }
      const change: Change = {
        base,
        layout: base,
        files: [...survivors, ...untouched],
        operation: 'expire',
        rowsAdded: 0,
        rowsRemoved: rows,
        dependsOn: () => true,
      };
      const staged = new PendingCommit(log, writer, await withChangeFiles(folder, writer, change, []));
      throwIfCancelled(session.signal);
      return staged;
    } catch (error) {
      // The first failure is the one to report; files left behind are in no version.
      await writer.discard().catch(() => undefined);
      throw error;
    }
  }

  async function remove(): Promise<void> {
    const staged = await stage();
    const marks = new Map([[EXPIRED_MARK, base.version + 1]]);
    const reason = `expired the rows with ${column.name} before ${before.toISOString()}`;
    await staged.commit({ marks, details: { reason } }).finally(() => staged.discard());
  }
  return { rows, remove };
}

const statistics = z.object({ minValues: z.record(z.string(), z.unknown()) });

/** Spares reading a recent file. Whole days are compared, which holds in whatever zone the statistics are written. */
function isAllLater({ add }: DataFile, { column, before }: Cutoff): boolean {
  const least = statistics.safeParse(JSON.parse(add.stats ?? '{}')).data?.minValues[column.name];
  return typeof least === 'string' && Date.parse(least.slice(0, 10)) > before.getTime() + 86_400_000;
}
