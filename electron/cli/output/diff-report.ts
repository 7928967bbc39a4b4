import type { DuckDBType, DuckDBValue, Json } from '@duckdb/node-api';
import type { Session } from '../../engine/compute/session.ts';
import type { DiffRows } from '../../engine/query/diff/rows.ts';
import type { DiffRequest, DiffSummary } from '../../engine/query/diff/diff.ts';
import { toJson, toText } from '../../engine/query/values.ts';
import { formatTable } from './table.ts';
import { printable, printJson, printProblem } from './terminal.ts';
import { count, plural } from './units.ts';

interface Report {
  session: Session;
  request: DiffRequest;
  summary: DiffSummary;
  rows: DiffRows;
  limit: number;
}

type Row = Record<string, Json>;

interface Pair {
  key: Row;
  before: Row;
  after: Row;
  columns: string[];
}

export async function printDiff(report: Report): Promise<void> {
  const { request, summary, rows, limit } = report;
  const { schema, key } = summary;
  const list = (names: readonly string[]) => names.join(', ') || 'nothing';
  const changed = key.length > 0 ? `, ${count(summary.changed)} changed (by ${list(key)})` : '';
  const lines = [
    `${request.table}, version ${request.from} to ${request.to}: ${plural(summary.added, 'row')} added, ${count(summary.removed)} removed${changed}`,
    ...schema.added.map(({ name, type }) => `Column added: ${name} ${type}`),
    ...schema.removed.map(({ name, type }) => `Column removed: ${name} ${type}`),
    ...schema.retyped.map(({ name, from, to }) => `Column retyped: ${name} ${from} to ${to}`),
  ];
  if (schema.partitioning) {
    lines.push(
      `Partitioned by ${list(schema.partitioning.to)}, and before by ${list(schema.partitioning.from)}`,
    );
  }
  if (schema.added.length + schema.removed.length > 0) {
    lines.push('Rows are compared on the columns that both versions have.');
  }
  console.log(printable(lines.join('\n')));

  const parts = { Added: rows.added, Removed: rows.removed, 'Changed cells': rows.cells };
  for (const [title, select] of Object.entries(parts)) {
    const { names, values } = await read(
      report.session,
      select,
      limit + 1,
      (value, type) => toText(value, type) ?? 'NULL',
    );
    if (values.length === 0) continue;
    const cut = values.length > limit ? ` (the first ${count(limit)}; --limit shows more)` : '';
    const columns = names.map((name) => ({ title: name }));
    console.log(`\n${title}${cut}\n${formatTable(columns, values.slice(0, limit))}`);
  }
  warnOfRepeatedKeys(summary);
}

export async function printDiffJson({ session, request, summary, rows, limit }: Report): Promise<void> {
  const objects = async <T = Row>(select: string) => {
    const { names, values } = await read(session, select, limit, toJson);
    return values.map((row) => Object.fromEntries(names.map((name, index) => [name, row[index]])) as T);
  };
  const { repeatedKeys, ...counts } = summary;
  printJson({
    ...request,
    ...counts,
    repeated_keys: repeatedKeys,
    truncated: Math.max(summary.added, summary.removed, summary.changed) > limit,
    rows: {
      added: await objects(rows.added),
      removed: await objects(rows.removed),
      changed: (await objects<Pair>(rows.changed)).map(({ key, before, after, columns }) => ({
        key,
        cells: Object.fromEntries(columns.map((name) => [name, { from: before[name], to: after[name] }])),
      })),
    },
  });
  warnOfRepeatedKeys(summary);
}

async function read<T>(
  session: Session,
  select: string,
  limit: number,
  convert: (value: DuckDBValue, type: DuckDBType) => T,
) {
  const reader = await session.use((connection) => connection.runAndReadAll(`${select} LIMIT ${limit}`));
  const types = reader.columnTypes();
  const values = reader.getRows().map((row) => types.map((type, index) => convert(row[index] ?? null, type)));
  return { names: reader.columnNames(), values };
}

function warnOfRepeatedKeys({ repeatedKeys }: DiffSummary): void {
  if (repeatedKeys === 0) return;
  printProblem('warning', {
    message: `The key is not unique: the rows of ${plural(repeatedKeys, 'key')} count as added and removed.`,
    hint: 'Name more columns with --key.',
  });
}
