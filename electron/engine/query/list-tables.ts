import type { Attachment } from '../lake/external/attachments.ts';
import type { Lake } from '../lake/lake.ts';
import type { Snapshot } from '../lake/snapshot.ts';
import type { Table } from '../lake/table.ts';
import type { View } from '../lake/view.ts';
import { type Failure, TarnError, toFailure } from '../errors.ts';
import { suggest } from '../suggest.ts';
import { parseTableName, splitTableName, type TableName } from '../table-name.ts';
import { isView } from './pinned.ts';

/** 1 while a table keeps rows that an earlier SQL of its model built. */
export const STALE_MARK = 'stale';

export interface TableSummary {
  name: TableName;
  kind: 'table' | 'view';
  /** Set for someone else's table. */
  attached?: Attachment;
  stale: boolean;
  version: number;
  /** Null for a view, whose rows only a query could count. */
  rows: number | null;
  bytes: number;
  files: number;
  updatedAt: string;
  columns: { name: string; type: string }[];
}

export interface UnreadableTable {
  name: TableName;
  failure: Failure;
}

/** Every table is in one list or the other, so that one which cannot be read hides none of the rest. */
export async function surveyTables(
  lake: Lake,
): Promise<{ tables: TableSummary[]; unreadable: UnreadableTable[] }> {
  const attached = await lake.attachments?.all();
  const found = await Promise.all(
    (await lake.tables()).map(async (name) => {
      try {
        const latest = await lake.latest(name);
        return (
          latest &&
          (isView(latest) ? summarizeView(name, latest) : summarize(name, latest, attached?.get(name)))
        );
      } catch (error) {
        return { name, failure: toFailure(error) };
      }
    }),
  );
  const present = found.filter((table) => table !== undefined);
  return {
    tables: present.filter((table) => 'version' in table),
    unreadable: present.filter((table) => 'failure' in table),
  };
}

/** The tables that can be read. */
export async function listTables(lake: Lake): Promise<TableSummary[]> {
  return (await surveyTables(lake)).tables;
}

/** The table that a user has named, and its newest version. */
export async function existingTable(lake: Lake, name: string): Promise<{ table: Table; latest: Snapshot }> {
  const table = name.includes('.') ? lake.table(parseTableName(name)) : undefined;
  const latest = await table?.latest();
  if (!table || !latest) throw await missingTable(lake, name);
  return { table, latest };
}

function summarizeView(name: TableName, { version, updatedAt, columns }: View): TableSummary {
  return { name, kind: 'view', stale: false, version, rows: null, bytes: 0, files: 0, updatedAt, columns };
}

function summarize(
  name: TableName,
  { version, rows, bytes, files, timestamp, columns, marks, external }: Snapshot,
  attached: Attachment | undefined,
): TableSummary {
  return {
    name,
    kind: 'table',
    ...(attached && { attached }),
    stale: !attached && marks.get(STALE_MARK) === 1,
    version,
    rows,
    bytes,
    files: external?.files ?? files.length,
    updatedAt: timestamp.toISOString(),
    columns: columns.map((column) => ({ name: column.name, type: column.type })),
  };
}

/** The error for a table name that the lake lacks. The name may have come without its schema. */
export async function missingTable(lake: Lake, name: string): Promise<TarnError> {
  const tables = await lake.tables();
  const view = tables.find((table) => table === name.toLowerCase());
  if (view && (await lake.isView(view))) {
    return new TarnError('usage', `${view} is a view, so it has no versions of its own.`, {
      hint: "Look at the tables that it reads, or give its model materialized='table'.",
    });
  }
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
