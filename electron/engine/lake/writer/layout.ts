import { TarnError } from '../../errors.ts';
import type { TableName } from '../../table-name.ts';
import { partitionColumns } from '../partitions.ts';
import { type Column, findColumn, sameType } from '../schema/column-type.ts';
import { evolve } from '../schema/evolve.ts';
import { storedType } from '../schema/stored-type.ts';
import type { Layout, Snapshot } from '../snapshot.ts';
import type { Write } from '../write.ts';

/** The columns and partitioning that a table has after a write of rows with the `incoming` columns. */
export function layoutAfter(
  table: TableName,
  base: Snapshot | undefined,
  incoming: readonly Column[],
  { mode, partitionBy, onSchemaChange = 'evolve' }: Write,
): Layout {
  const kept = mode.kind === 'overwrite' ? undefined : base;
  const schema = kept ? evolve(table, kept.schema, incoming, onSchemaChange) : incoming;
  const inherited = (base?.partitionBy ?? []).filter((name) => kept ?? findColumn(schema, name));
  const names = partitionColumns({ schema, partitionBy: partitionBy ?? inherited }).map(({ name }) => name);

  if (kept && JSON.stringify(names) !== JSON.stringify(kept.partitionBy)) {
    const list = (columns: readonly string[]) => columns.join(', ') || 'nothing';
    const message = `${table} is partitioned by ${list(kept.partitionBy)}, but this write asks for ${list(names)}.`;
    throw new TarnError('invalid', message, {
      hint: 'Rebuild the table with --full-refresh to change that.',
    });
  }
  if (mode.kind === 'overwrite-partitions') {
    if (names.length === 0) {
      throw new TarnError('invalid', `${table} has no partitions to overwrite.`, {
        hint: 'Set partition_by.',
      });
    }
    pickColumns(incoming, names, `The new rows of ${table} lack the partition column`);
  }
  return { schema, partitionBy: names };
}

/** The columns, with the `declared` type of each one that arrives in that type's stored form. */
export function withDeclaredTypes(columns: readonly Column[], declared: readonly Column[] = []): Column[] {
  return columns.map((column) => {
    const type = findColumn(declared, column.name)?.type;
    return type && sameType(storedType(type), column.type) ? { ...column, type } : column;
  });
}

/** The columns with these names. `complaint` begins the error for one that is absent. */
export function pickColumns(
  columns: readonly Column[],
  names: readonly string[],
  complaint: string,
): Column[] {
  return names.map((name) => {
    const column = findColumn(columns, name);
    if (column) return column;
    const hint = `The columns are ${columns.map((each) => each.name).join(', ')}.`;
    throw new TarnError('invalid', `${complaint} "${name}".`, { hint });
  });
}
