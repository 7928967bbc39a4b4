import type { Session } from '../../compute/session.ts';
import { identifier, subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import type { Lake } from '../../lake/lake.ts';
import type { Snapshot } from '../../lake/snapshot.ts';
import type { Table } from '../../lake/table.ts';
import type { ModelStep, Step } from '../../plan/step.ts';
import type { TableName } from '../../table-name.ts';
import { inputMark } from '../model/marks.ts';

/** The models that store rows made from a table, directly or through views. */
export function readersOf(steps: readonly Step[], table: TableName): ModelStep[] {
  const reached = new Set([table]);
  const readers = new Set<ModelStep>();
  for (const name of reached) {
    for (const step of steps) {
      if (step.kind !== 'model' || step.name === table || !step.inputs.includes(name)) continue;
      if (step.materialized === 'view') reached.add(step.name);
      else readers.add(step);
    }
  }
  return [...readers];
}

export async function versionRead(
  lake: Lake,
  reader: TableName,
  name: TableName,
  input: Snapshot,
): Promise<number | undefined> {
  return (await lake.table(reader).latest())?.marks.get(inputMark(name, input));
}

/** The earliest time in `column` among the rows that came after `version`. If those cannot be told, it could be any. */
export async function earliestUnread(
  session: Session,
  table: Table,
  latest: Snapshot,
  version: number | undefined,
  column: string,
): Promise<number> {
  if (version === undefined || version > latest.version) return -Infinity;
  if (version >= latest.dataVersion) return Infinity;
  const read = await table.readable({ version }).catch((error: unknown) => {
    if (!(error instanceof TarnError) || error.code !== 'not-found') throw error;
  });
  if (!read) return -Infinity;
  const [row] = await session.rows<{ time: string | null }>(
    `SELECT epoch_ms(min(${identifier(column)})) AS time
     FROM ${subquery(await table.changes(read, latest))} WHERE _change_type = 'insert'`,
  );
  return Number(row?.time ?? Infinity);
}
