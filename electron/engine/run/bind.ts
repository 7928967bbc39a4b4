import type { Session } from '../compute/session.ts';
import { requireSelect } from '../compute/statement.ts';
import { TarnError } from '../errors.ts';
import type { Lake } from '../lake/lake.ts';
import type { Snapshot } from '../lake/snapshot.ts';
import type { Query } from '../plan/step.ts';
import { placeInTemplate } from '../plan/template-place.ts';
import type { TableName } from '../table-name.ts';

/** Rows to be shown and not stored. `prepare` binds what they need in a session, and gives their SELECT. */
export interface Preview {
  evaluate: 'once';
  prepare(session: Session): Promise<string>;
  explain(error: unknown): unknown;
}

export type Pinned = Map<TableName, Snapshot>;

/** The latest version of each table, to be read from now on whatever is committed meanwhile. */
export async function pinTables(lake: Lake, names: Iterable<TableName>): Promise<Pinned> {
  const pin = async (name: TableName) => {
    const snapshot = await lake.table(name).latest();
    if (!snapshot)
      throw new TarnError('not-found', `${name} has not been built yet.`, {
        hint: 'Run its pipeline first.',
      });
    return [name, snapshot] as const;
  };
  return new Map(await Promise.all([...new Set(names)].map(pin)));
}

export async function bindPinned(session: Session, lake: Lake, pinned: Pinned): Promise<void> {
  for (const [name, snapshot] of pinned)
    await session.defineView(name, await lake.table(name).scan(snapshot));
}

/** Defines a query's ephemeral models, then gives its SELECT to `work`. Errors are placed in the user's files. */
export async function withQuery<T>(
  session: Session,
  query: Query,
  work: (select: string) => Promise<T>,
): Promise<T> {
  for (const ephemeral of query.ephemerals) {
    await placed(session, ephemeral, (select) => session.defineView(ephemeral.name, select));
  }
  return placed(session, query, work);
}

async function placed<T>(
  session: Session,
  query: Pick<Query, 'sql' | 'template'>,
  work: (select: string) => Promise<T>,
): Promise<T> {
  try {
    return await work(await requireSelect(session, query.sql));
  } catch (error) {
    throw explainIn(query, error);
  }
}

export function explainIn(query: Pick<Query, 'sql' | 'template'>, error: unknown): unknown {
  return placeInTemplate(explainMissingRef(error), query);
}

/** A step's session holds only the tables that it refers to, so a table named directly is not found. */
function explainMissingRef(error: unknown): unknown {
  if (!(error instanceof TarnError) || error.problem.file) return error;
  if (!error.message.startsWith('Catalog Error: Table with name')) return error;
  // DuckDB's suggestion may be a view of another session.
  return new TarnError('query', error.message.replace(/\nDid you mean .*/, ''), {
    hint: "Name tables as {{ ref('model') }} or {{ source('bronze', 'table') }}, so that Tarn knows what to build first.",
  });
}
