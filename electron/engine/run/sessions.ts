import type { AnySession } from '../compute/any-session.ts';
import type { SparkSession } from '../compute/spark/session.ts';
import type { Engine } from '../engines.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';

/** Lends the means to open one Spark session. Work that never asks for it needs no cluster. */
export async function withSparkOnDemand<T>(
  lakehouse: Lakehouse,
  signal: AbortSignal | undefined,
  work: (spark: () => Promise<SparkSession>) => Promise<T>,
): Promise<T> {
  let opened: Promise<SparkSession> | undefined;
  try {
    return await work(() => (opened ??= lakehouse.openSpark(signal)));
  } finally {
    // A step that has committed stands, whatever has become of the cluster since.
    await opened?.then((session) => session.close()).catch(() => undefined);
  }
}

/** Lends a new session of this engine. */
export function withSessionOn<T>(
  engine: Engine,
  lakehouse: Lakehouse,
  signal: AbortSignal | undefined,
  work: (session: AnySession) => Promise<T>,
): Promise<T> {
  if (engine === 'duckdb') return lakehouse.database.withSession(work, signal);
  return withSparkOnDemand(lakehouse, signal, async (spark) => work(await spark()));
}
