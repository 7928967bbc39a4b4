import type { DuckDBValue } from '@duckdb/node-api';
import { locateQueryError } from '../compute/query-error.ts';
import type { ResultColumn, Session } from '../compute/session.ts';
import { queryStart, requireSelect } from '../compute/statement.ts';
import { TarnError } from '../errors.ts';
import type { Lake } from '../lake/lake.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';
import { bindQuery } from './bind-tables.ts';
import { missingTable } from './list-tables.ts';

export interface QueryResult {
  columns: ResultColumn[];
  rowCount: number;
  batches: AsyncIterable<DuckDBValue[][]>;
}

/** A query as the user typed it, in the console or on the command line. */
export interface UserQuery {
  /** Binds the lake tables that it names, checks that it only reads, and returns the statement to run. */
  prepare: (session: Session) => Promise<string>;
  /** Gives an error from preparing or running it a position and a remedy. */
  explain: (error: unknown) => Promise<unknown>;
}

export function userQuery(lake: Lake, sql: string): UserQuery {
  let resolved = sql;
  return {
    async prepare(session) {
      resolved = (await bindQuery(session, lake, sql)).sql;
      const start = queryStart(resolved);
      return resolved.slice(0, start) + (await requireSelect(session, resolved.slice(start)));
    },
    explain: (error) => clarifyError(error, resolved, lake),
  };
}

/** Runs one read-only query over the lake, and lends its rows to `consume` a batch at a time. */
export async function streamQuery<T>(
  { database, lake }: Pick<Lakehouse, 'database' | 'lake'>,
  sql: string,
  consume: (result: QueryResult) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const query = userQuery(lake, sql);
  try {
    return await database.withSession(async (session) => {
      const statement = await query.prepare(session);
      return session.use(async (connection) => {
        // Not the driver's streaming mode: there, an error part of the way through looks like the end of the rows.
        const result = await connection.run(statement);
        const columns = result
          .deduplicatedColumnNames()
          .map((name, index) => ({ name, type: result.columnType(index) }));
        return consume({ columns, rowCount: result.rowCount, batches: result.yieldRows() });
      });
    }, signal);
  } catch (error) {
    throw await query.explain(error);
  }
}

/** A title in a box, and the query over again on one long line. */
const PROFILE_HEADING = /^┌[^]*?Query Profiling Information[^]*?\n(?=┌)/;

/** DuckDB's drawing of a query's plan; `analyze` runs the query to time each part. An EXPLAIN in `sql` wins. */
export async function explainQuery(
  { database, lake }: Pick<Lakehouse, 'database' | 'lake'>,
  sql: string,
  mode: 'plan' | 'analyze',
  signal?: AbortSignal,
): Promise<string> {
  const query = userQuery(lake, sql);
  const prefix = queryStart(sql) > 0 ? '' : `EXPLAIN${mode === 'analyze' ? ' ANALYZE' : ''}\n`;
  try {
    const rows = await database.withSession(
      async (session) => session.rows<{ explain_value: string }>(prefix + (await query.prepare(session))),
      signal,
    );
    return rows.map((row) => row.explain_value.replace(PROFILE_HEADING, '')).join('\n');
  } catch (error) {
    throw await query.explain(error);
  }
}

async function clarifyError(error: unknown, sql: string, lake: Lake): Promise<unknown> {
  const located = locateQueryError(error, sql);
  if (!(located instanceof TarnError)) return located;
  const [, address] = /^Missing Extension Error: File (\w+:\/\/.*?) requires/.exec(located.message) ?? [];
  if (address) {
    return new TarnError('query', `A query cannot reach the network, so it cannot read ${address}.`, {
      ...located.problem,
      hint: 'Download the file, then name it by its path.',
      cause: error,
    });
  }
  const [, name] = /^Catalog Error: Table with name "?(.+?)"? does not exist/.exec(located.message) ?? [];
  if (!name) return located;
  const { message, hint } = (await missingTable(lake, name)).problem;
  return new TarnError('query', message, { ...located.problem, hint, cause: error });
}
