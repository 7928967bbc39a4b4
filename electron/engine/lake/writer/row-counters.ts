import type { Session } from '../../compute/session.ts';
import { identifiers } from '../../compute/sql.ts';
import { BOUNDED_FILE_ROWS } from './file-sizes.ts';

// DuckDB cannot both partition a COPY and limit its files, so the rows are numbered on their way to it.
// A window function would sort them all first. A function in JavaScript would hang a process that exits meanwhile.

/** Partitions that share a counter only get smaller files. */
const COUNTERS = 16;

/** Starts counting, and gives SQL for a number that no more than `BOUNDED_FILE_ROWS` rows of a partition share. */
export async function startFileNumbers(session: Session, partitionBy: readonly string[]): Promise<string> {
  const counters = Array.from({ length: COUNTERS }, (_, index) => `__tarn_rows_${index}`);
  await session.run(
    counters.map((name) => `CREATE OR REPLACE TEMP SEQUENCE ${name} MINVALUE 0 START 0`).join(';'),
  );
  const cases = counters.map((name, index) => `WHEN ${index} THEN nextval('${name}')`);
  return `CASE hash(${identifiers(partitionBy)}) % ${COUNTERS} ${cases.join(' ')} END // ${BOUNDED_FILE_ROWS}`;
}
