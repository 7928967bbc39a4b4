import { setImmediate } from 'node:timers/promises';
import type { DuckDBValue } from '@duckdb/node-api';
import type { Session } from '../../compute/session.ts';
import { TarnError, throwIfCancelled } from '../../errors.ts';

/** As many as can be turned into text in a few milliseconds. */
const BATCH_CELLS = 10_000;
const BATCH_CHARACTERS = 1_000_000;

/** Streams the `rowCount` rows of a SELECT in small batches, letting the event loop run between them. */
export async function* readBatches(
  session: Session,
  select: string,
  rowCount: number,
): AsyncGenerator<DuckDBValue[][]> {
  const stream = await session.use((connection) => connection.stream(select));
  let read = 0;
  for (;;) {
    const chunk = await session.use(() => stream.fetchChunk());
    const size = chunk?.rowCount ?? 0;
    if (!chunk || size === 0) break;
    read += size;
    for (let next = 0; next < size;) {
      const batch: DuckDBValue[][] = [];
      let characters = 0;
      do {
        const row = chunk.getRowValues(next++);
        for (const value of row) if (typeof value === 'string') characters += value.length;
        batch.push(row);
      } while (
        next < size &&
        batch.length * stream.columnCount < BATCH_CELLS &&
        characters < BATCH_CHARACTERS
      );
      yield batch;
      await setImmediate();
      throwIfCancelled(session.signal);
    }
  }
  throwIfCancelled(session.signal);
  // The driver reports an error part of the way through a stream as the end of its rows.
  if (read !== rowCount) {
    throw new TarnError('query', `Only ${read} of the result's ${rowCount} rows could be read.`, {
      hint: 'Its files may have been removed. Run the query again.',
    });
  }
}
