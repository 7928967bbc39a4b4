import type { Lake } from '../lake/lake.ts';
import type { Snapshot } from '../lake/snapshot.ts';
import { TarnError } from '../errors.ts';
import { suggest } from '../suggest.ts';
import { splitTableName, type TableName } from '../table-name.ts';

export interface TableSummary {
  name: TableName;
  version: number;
  rows: number;
  bytes: number;
  files: number;
  updatedAt: string;
  columns: { name: string; type: string }[];
}

export async function listTables(lake: Lake): Promise<TableSummary[]> {
  const summaries = await Promise.all(
    (await lake.tables()).map(async (name) => {
      const snapshot = await lake.table(name).latest();
      return snapshot ? [summarize(name, snapshot)] : [];
    }),
  );
  return summaries.flat();
}

function summarize(
  name: TableName,
  { version, rows, bytes, files, timestamp, columns }: Snapshot,
): TableSummary {
  return {
    name,
    version,
    rows,
    bytes,
    files: files.length,
    updatedAt: timestamp.toISOString(),
    columns: columns.map((column) => ({ name: column.name, type: column.type })),
  };
}

/** The error for a table name that the lake lacks. The name may have come without its schema. */
export async function missingTable(lake: Lake, name: string): Promise<TarnError> {
  const tables = await lake.tables();
  const bare = name.toLowerCase().split('.').at(-1);
  const namesakes = tables.filter((table) => splitTableName(table).table === bare);
  const hint =
    tables.length === 0
      ? 'The lake is empty: run a pipeline first.'
      : namesakes.length > 0
        ? `Did you mean ${namesakes.join(' or ')}?`
        : (suggest(name, tables) ?? '"tarn tables" lists them.');
  return new TarnError('not-found', `There is no table ${name}.`, { hint });
}
