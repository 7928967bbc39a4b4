import type { Session } from '../compute/session.ts';
import { refuseSideEffects } from '../compute/side-effects.ts';
import { identifier } from '../compute/sql.ts';
import { isName, isSymbol, type Token, tokenize } from '../compute/tokens.ts';
import { throwIfCancelled } from '../errors.ts';
import type { Lake } from '../lake/lake.ts';
import type { Snapshot } from '../lake/snapshot.ts';
import { splitTableName, type TableName } from '../table-name.ts';
import { bindParameters, type ParameterSet } from './dashboard/parameters.ts';
import { missingTable } from './list-tables.ts';
import { bindPinned, isView, type Pinned, pinTables } from './pinned.ts';
import { prune, type Reading } from './prune/prune.ts';
import { findTravelClauses, replaceClause, type TravelClause } from './time-travel/clauses.ts';
import { placeAtClause, pointQuery, readPoint } from './time-travel/point.ts';

/** Words that ask about the catalog itself, and so need every table in it. */
const CATALOG_WORD = /^(information_schema|pg_catalog|duckdb_(tables|views|columns|schemas)|show)$/i;

export interface BoundQuery {
  /** The text to run, and to place errors in: its lines and columns are those of the original. */
  sql: string;
  tables: TableName[];
}

/**
 * Gives the session a view of each lake table that `sql` mentions, pinned to the latest version or to the one
 * that an `AT (...)` clause asks for. Call it before parsing `sql`: DuckDB refuses an alias after such a clause.
 * A clause's expression may use `parameters`. The views may lack rows that `sql` has no use for, so they serve it alone.
 */
export async function bindQuery(
  session: Session,
  lake: Lake,
  sql: string,
  parameters?: ParameterSet,
  wants: Reading['wants'] = 'rows',
): Promise<BoundQuery> {
  // An AT clause is evaluated here, before the statement as a whole is checked.
  refuseSideEffects(sql);
  let resolved = sql;
  const tables: TableName[] = [];
  const pasts = new Map<TableName, { name: TableName; snapshot: Snapshot }>();
  // Last first, so that the offsets of the others hold.
  for (const clause of findTravelClauses(sql).toReversed()) {
    try {
      const past = await findPast(session, lake, clause, parameters);
      resolved = replaceClause(resolved, clause, identifier(past.schema));
      pasts.set(past.view, past);
      tables.push(...past.tables);
    } catch (error) {
      throw placeAtClause(error, sql, clause);
    }
  }
  const reading = { sql: resolved, parameters, wants, mentioned: mentionedIn(resolved) };
  for (const [view, { name, snapshot }] of pasts) {
    const needed = (await prune(session, lake, new Map([[view, snapshot]]), reading)).get(view);
    await session.defineView(
      view,
      await lake.table(name).scan(needed && !isView(needed) ? needed : snapshot),
    );
  }
  tables.push(...(await bindLatest(session, lake, reading)));
  return { sql: resolved, tables: [...new Set(tables)].sort() };
}

/** Version 3 of `gold.x` becomes the view `"gold@3".x`, in a schema that no lake can have. */
async function findPast(session: Session, lake: Lake, clause: TravelClause, parameters?: ParameterSet) {
  const wanted = foldedName(clause.schema, clause.table);
  const [name] = await lake.tables(new Set([wanted]));
  if (!name || (await lake.isView(name))) throw await missingTable(lake, wanted);

  const inner = await bindQuery(session, lake, pointQuery(clause), parameters);
  const { sql, values } = parameters
    ? bindParameters(inner.sql, parameters)
    : { ...inner, values: undefined };
  const snapshot = await lake.table(name).readable(await readPoint(session, clause, sql, values));
  const { schema, table } = splitTableName(name);
  const past = `${schema}@${snapshot.version}`;
  return { schema: past, view: `${past}.${table}` as const, name, snapshot, tables: [name, ...inner.tables] };
}

function mentionedIn(sql: string): Set<string> {
  const tokens = tokenize(sql);
  return new Set(
    tokens.flatMap((token, index) => {
      const table = tokens[index + 2];
      const isPair = isName(token) && isSymbol(tokens[index + 1], '.') && isName(table);
      return isPair ? [foldedName(token, table)] : [];
    }),
  );
}

async function bindLatest(session: Session, lake: Lake, reading: Reading): Promise<TableName[]> {
  const { sql, mentioned } = reading;
  const wantsAll = tokenize(sql).some((token) => token.kind === 'word' && CATALOG_WORD.test(token.text));
  if (!wantsAll && mentioned.size === 0) return [];

  const names = await lake.tables(wantsAll ? undefined : mentioned);
  // A table that cannot be read must not keep the others out of the catalog.
  const tolerate = (name: TableName) => (error: unknown) => {
    if (mentioned.has(name)) throw error;
    throwIfCancelled(session.signal);
  };
  const behind = new Map<TableName, Pinned>();
  for (const name of names) {
    await pinTables(lake, [name]).then((pinned) => behind.set(name, pinned), tolerate(name));
  }
  const needed = await prune(
    session,
    lake,
    new Map([...behind.values()].flatMap((each) => [...each])),
    reading,
  );
  const bound = new Set<TableName>();
  for (const [name, pinned] of behind) {
    const due = [...needed].filter(([each]) => pinned.has(each) && !bound.has(each));
    await bindPinned(session, lake, new Map(due)).then(
      () => due.forEach(([each]) => bound.add(each)),
      tolerate(name),
    );
  }
  return [...bound];
}

function foldedName(schema: Token, table: Token): string {
  return `${schema.text}.${table.text}`.normalize('NFC').toLowerCase();
}
