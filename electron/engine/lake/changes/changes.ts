import { identifier, subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import type { Dialect } from '../backend.ts';
import { changedFiles, type ChangedFiles } from './changed-files.ts';
import type { Expiry } from '../maintenance/expiries.ts';
import { CHANGE_TYPE, selectRecordedChanges } from './recorded-changes.ts';
import { type Column, findColumn } from '../schema/column-type.ts';
import type { Layout, Snapshot } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';

/** A SELECT of the rows that `to` has and `from` lacks, and the reverse, with the columns of `to`. */
export async function selectChanges(
  dialect: Dialect,
  folder: TableFolder,
  from: Snapshot | undefined,
  to: Snapshot,
  expiries: readonly Expiry[] = [],
): Promise<string> {
  requireComparable(folder.name, from, to);
  const recorded = from && expiries.length === 0 && (await selectRecordedChanges(dialect, folder, from, to));
  if (recorded) return recorded;
  const inserted: string[] = [];
  const deleted: string[] = [];
  const rowsOf = async (layout: Layout, files: ChangedFiles['added']) => {
    const select = await dialect.scan(folder, layout, files);
    return layout === to
      ? select
      : `SELECT ${dialect.conform(layout.schema, to.schema).join(', ')} FROM ${subquery(select)}`;
  };
  // The changes of each stretch between two expiries add up to everything but the expiries.
  const starts = [from, ...expiries.map(({ after }) => after)];
  for (const [index, end] of [...expiries.map(({ before }) => before), to].entries()) {
    const start = starts[index];
    const { added, removed, earlier } = start
      ? await changedFiles(folder, start, end)
      : { added: end.files, removed: [], earlier: end };
    inserted.push(await rowsOf(end, added));
    if (removed.length > 0) deleted.push(await rowsOf(earlier, removed));
  }
  const all = (selects: string[]) =>
    selects.map((select) => `SELECT * FROM ${subquery(select)}`).join(' UNION ALL ');
  if (deleted.length === 0) return `SELECT *, 'insert' AS ${CHANGE_TYPE} FROM ${subquery(all(inserted))}`;
  return netChanges(
    dialect,
    { schema: to.schema, select: all(deleted) },
    { schema: to.schema, select: all(inserted) },
  );
}

interface Rows {
  schema: readonly Column[];
  select: string;
}

/** A SELECT of the inserts and deletes that turn one set of rows into another, with the columns of `to`. */
export function netChanges(dialect: Dialect, from: Rows, to: Rows): string {
  const deleted = `SELECT ${dialect.conform(from.schema, to.schema).join(', ')} FROM ${subquery(from.select)}`;
  // Rows are compared as stored, where values that SQL calls equal (1 month and 30 days) still differ.
  const stored = to.schema.map(
    (column, index) => `${dialect.encode(identifier(column.name), column)} AS c${index}`,
  );
  const restored = to.schema.map(
    (column, index) => `${dialect.decode(`c${index}`, column)} AS ${identifier(column.name)}`,
  );
  const names = to.schema.map((_, index) => `c${index}`).join(', ');
  const weighted = (rows: string, weight: number) =>
    `SELECT ${stored.join(', ')}, ${weight} AS weight FROM ${subquery(rows)}`;
  return `SELECT ${restored.join(', ')}, CASE WHEN net > 0 THEN 'insert' ELSE 'delete' END AS ${CHANGE_TYPE}
FROM (
  SELECT *, ${dialect.repeat('abs(net)')} FROM (
    SELECT ${names}, CAST(sum(weight) AS BIGINT) AS net
    FROM (${weighted(to.select, 1)} UNION ALL ${weighted(deleted, -1)})
    GROUP BY ${names} HAVING sum(weight) <> 0
  )
)`;
}

export function requireComparable(name: string, from: Snapshot | undefined, to: Snapshot): void {
  if (findColumn(to.schema, CHANGE_TYPE)) {
    throw new TarnError('invalid', `The changes of ${name} cannot be read: it has a column ${CHANGE_TYPE}.`, {
      hint: `Rename that column, or leave it out with SELECT * EXCLUDE (${CHANGE_TYPE}).`,
    });
  }
  if (from && from.id !== to.id) {
    throw new TarnError('conflict', `${name} has been recreated, so its changes are unknown.`, {
      hint: 'Rebuild what reads it with --full-refresh.',
    });
  }
}
