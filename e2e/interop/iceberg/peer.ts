import { join } from 'node:path';
import { pythonPeer } from '#support/python/environment';
import { literal } from '../../../electron/engine/compute/sql.ts';

/** Runs the jobs of peer.py in one process, since loading pyiceberg is most of the cost. */
export async function pyiceberg(jobs: object[]) {
  const python = await pythonPeer('pyiceberg', [
    'pyiceberg[sql-sqlite,pyiceberg-core,snappy]==0.12.0',
    'pyiceberg-core==0.10.1',
    'pyarrow==26.0.1',
  ]);
  return python.call(join(import.meta.dirname, 'peer.py'), jobs);
}

/** The rows of a SELECT, sorted, with each value as its exact text. */
export function rowsOf(session, select: string) {
  return session.rows(`SELECT COLUMNS(*)::VARCHAR FROM (${select}) ORDER BY ALL`);
}

/** The rows that pyiceberg read and saved. */
export function savedRows(session, path: string) {
  return rowsOf(session, `FROM read_parquet(${literal(path)}, hive_partitioning = false)`);
}
