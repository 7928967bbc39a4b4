import type { DuckDBValue } from '@duckdb/node-api';
import { locateQueryError } from '../compute/query-error.ts';
import type { ResultColumn } from '../compute/session.ts';
import { requireSelect } from '../compute/statement.ts';
import { tokenize } from '../compute/tokens.ts';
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

/** Runs one read-only query over the lake, and lends its rows to `consume` a batch at a time. */
export async function streamQuery<T>(
  { database, lake }: Lakehouse,
  sql: string,
  consume: (result: QueryResult) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  let resolved = sql;
  try {
    return await database.withSession(async (session) => {
      resolved = (await bindQuery(session, lake, sql)).sql;
      const start = queryStart(resolved);
      const statement = resolved.slice(0, start) + (await requireSelect(session, resolved.slice(start)));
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
    throw await explainQueryError(error, resolved, lake);
  }
}

/** Where the query starts, past any EXPLAIN or EXPLAIN ANALYZE. */
function queryStart(sql: string): number {
  const [first, second] = tokenize(sql);
  if (first?.kind !== 'word' || first.text.toLowerCase() !== 'explain') return 0;
  return (second && /^analy[sz]e$/i.test(second.text) ? second : first).end;
}

async function explainQueryError(error: unknown, sql: string, lake: Lake): Promise<unknown> {
  const located = locateQueryError(error, sql);
  if (!(located instanceof TarnError)) return located;
  const [, name] = /^Catalog Error: Table with name "?(.+?)"? does not exist/.exec(located.message) ?? [];
  if (!name) return located;
  const { message, hint } = (await missingTable(lake, name)).problem;
  return new TarnError('query', message, { ...located.problem, hint, cause: error });
}
