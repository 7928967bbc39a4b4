import { type AnySession, requireSelectIn } from '../compute/any-session.ts';
import type { Session } from '../compute/session.ts';
import { locateSparkError } from '../compute/spark/query-error.ts';
import { TarnError } from '../errors.ts';
import type { Query } from '../plan/step.ts';
import { placeInTemplate } from '../plan/template-place.ts';
import { columnsNeedRows } from '../query/pinned.ts';
import { runHooks } from './hooks.ts';

/** Rows to be shown and not stored. `prepare` binds what they need in a session, and gives their SELECT. */
export interface Preview {
  evaluate: 'once';
  prepare(session: Session): Promise<string>;
  explain(error: unknown): unknown;
}

export { bindPinned, pinTables, type Pinned, withoutRows } from '../query/pinned.ts';

/** Whether its inputs may be empty when only its columns are wanted. A hook can do anything with their rows. */
export function bindsWithoutRows({ sql, hooks = [] }: Query): boolean {
  return hooks.length === 0 && !columnsNeedRows(sql);
}

/** Defines a query's ephemeral models, then gives its SELECT to `work`. Errors are placed in the user's files. */
export async function withQuery<T>(
  session: AnySession,
  query: Query,
  work: (select: string) => Promise<T>,
): Promise<T> {
  await runHooks(session, query.hooks);
  for (const ephemeral of query.ephemerals) {
    await placed(session, ephemeral, (select) => session.defineView(ephemeral.name, select));
  }
  return placed(session, query, work);
}

async function placed<T>(
  session: AnySession,
  query: Pick<Query, 'sql' | 'template'>,
  work: (select: string) => Promise<T>,
): Promise<T> {
  try {
    return await work(await requireSelectIn(session, query.sql));
  } catch (error) {
    throw explainIn(query, error);
  }
}

export function explainIn(query: Pick<Query, 'sql' | 'template'>, error: unknown): unknown {
  return placeInTemplate(explainMissingRef(locateSparkError(error, query.sql)), query);
}

/** A step's session holds only the tables that it refers to, so a table named directly is not found. */
function explainMissingRef(error: unknown): unknown {
  if (!(error instanceof TarnError) || error.problem.file) return error;
  if (!/^(Catalog Error: Table with name|Spark: \[TABLE_OR_VIEW_NOT_FOUND\])/.test(error.message))
    return error;
  // DuckDB's suggestion may be a view of another session.
  return new TarnError('query', error.message.replace(/\nDid you mean .*/, ''), {
    hint: "Name tables as {{ ref('model') }} or {{ source('bronze', 'table') }}, so that Tarn knows what to build first.",
  });
}
