import type { AnySession } from '../compute/any-session.ts';
import { withoutExcerpt } from '../compute/query-error.ts';
import type { Session } from '../compute/session.ts';
import { requireSelect } from '../compute/statement.ts';
import { TarnError } from '../errors.ts';
import type { Lake } from '../lake/lake.ts';
import type { Snapshot } from '../lake/snapshot.ts';
import type { View } from '../lake/view.ts';
import { isExternal, type TableName } from '../table-name.ts';

/** Tables and views as they were at one moment. A view comes after everything that it reads. */
export type Pinned = Map<TableName, Snapshot | View>;

export function isView(pinned: Snapshot | View): pinned is View {
  return 'sql' in pinned;
}

/** The latest version of each, and of whatever lies behind a view, to be read whatever is committed meanwhile. */
export async function pinTables(lake: Lake, names: Iterable<TableName>): Promise<Pinned> {
  const pinned: Pinned = new Map();
  async function pin(wanted: Iterable<TableName>, readers: TableName[]): Promise<void> {
    const fresh = [...new Set(wanted)].filter((name) => !pinned.has(name));
    const found = await Promise.all(fresh.map((name) => lake.latest(name)));
    for (const [index, name] of fresh.entries()) {
      const latest = found[index];
      if (!latest) throw notBuilt(name, readers.at(-1));
      if (readers.includes(name)) throw cycle([...readers, name]);
      if (isView(latest)) await pin(latest.inputs, [...readers, name]);
      pinned.set(name, latest);
    }
  }
  await pin(names, []);
  return pinned;
}

/** The same tables, empty: enough to bind a query and learn its columns, with no file read or downloaded. */
export function withoutRows(pinned: Pinned): Pinned {
  return new Map([...pinned].map(([name, each]) => [name, isView(each) ? each : emptied(each)]));
}

export function emptied(snapshot: Snapshot): Snapshot {
  return { ...snapshot, files: [], external: undefined };
}

/** A PIVOT can take its columns from the rows. */
export function columnsNeedRows(sql: string): boolean {
  return /\bpivot/i.test(sql);
}

/** A stored view is DuckDB's SQL. A query for Spark brings its own rendering of each, among its ephemeral models. */
export async function bindPinned(session: AnySession, lake: Lake, pinned: Pinned): Promise<void> {
  for (const [name, each] of pinned) {
    if (!isView(each)) await session.defineView(name, await lake.table(name).scan(each, session));
    else if (session.engine === 'duckdb') await bindView(session, name, each);
  }
}

async function bindView(session: Session, name: TableName, { sql }: View): Promise<void> {
  try {
    await session.defineView(name, await requireSelect(session, sql));
  } catch (error) {
    if (!(error instanceof TarnError) || error.code !== 'query') throw error;
    throw new TarnError('query', `The view ${name} cannot be read. ${withoutExcerpt(error.message)}`, {
      hint: 'Correct its model if need be, and run its pipeline.',
      cause: error,
    });
  }
}

function notBuilt(name: TableName, view: TableName | undefined): TarnError {
  const subject = view ? `${name}, which the view ${view} reads,` : name;
  if (isExternal(name)) {
    return new TarnError('not-found', `${subject} is not attached.`, {
      hint: '"tarn attach NAME LOCATION" attaches a table.',
    });
  }
  return new TarnError('not-found', `${subject} has not been built yet.`, {
    hint: 'Run its pipeline first.',
  });
}

function cycle(names: TableName[]): TarnError {
  return new TarnError('invalid', `These views read each other in a cycle: ${names.join(' -> ')}.`, {
    hint: 'Run their pipeline to write them again.',
  });
}
