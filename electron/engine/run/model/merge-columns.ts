import type { AnySession } from '../../compute/any-session.ts';
import { identifier, subquery } from '../../compute/sql.ts';
import { backendOf } from '../../lake/backend.ts';
import { findColumn } from '../../lake/schema/column-type.ts';
import { evolve } from '../../lake/schema/evolve.ts';
import type { Snapshot } from '../../lake/snapshot.ts';
import { pickColumns } from '../../lake/writer/layout.ts';
import type { Increment } from '../../plan/step.ts';
import type { TableName } from '../../table-name.ts';

/** The new rows of a merge, in which a matched row has its old value in each column that is not to be updated. */
export async function keepUnmergedColumns(
  session: AnySession,
  table: TableName,
  current: Snapshot,
  { mode, mergeColumns, onSchemaChange }: Increment,
  select: string,
): Promise<string> {
  if (!mergeColumns || mode.kind !== 'merge') return select;
  const backend = await backendOf(session);
  const incoming = await backend.describe(select);
  const schema = evolve(table, current.schema, backend.recognize(incoming, current.schema), onSchemaChange);
  const key = pickColumns(incoming, mode.key, `The new rows of ${table} lack the key column`);
  const named = pickColumns(schema, mergeColumns.names, `${table} cannot merge by column: it has no column`);
  const values = schema.map((column) => {
    const name = identifier(column.name);
    const isUpdated =
      named.includes(column) === (mergeColumns.kind === 'only') && findColumn(incoming, column.name);
    return `${isUpdated ? `fresh.${name}` : `if(old.__tarn_matched, old.${name}, fresh.${name})`} AS ${name}`;
  });
  const matches = key.map(
    ({ name }) => `fresh.${identifier(name)} IS NOT DISTINCT FROM old.${identifier(name)}`,
  );
  return `SELECT ${values.join(', ')}
FROM (SELECT ${backend.conform(incoming, schema).join(', ')} FROM ${subquery(select)}) AS fresh
LEFT JOIN (SELECT ${backend.conform(current.schema, schema).join(', ')}, true AS __tarn_matched FROM ${backend.relation(table)}) AS old
ON ${matches.join(' AND ')}`;
}
