import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { dbtEnvironment, dbtPython } from '#support/python/peers';

/** PyPI's dbt-duckdb, with its telemetry off. */
export async function dbtPeer() {
  const python = await dbtPython();
  return {
    async build(project: string, ...flags: string[]) {
      const options = { cwd: project, env: { ...process.env, ...dbtEnvironment(project) } };
      await promisify(execFile)(python.program('dbt'), ['build', ...flags], options).catch((cause) => {
        throw new Error(`dbt build failed:\n${cause.stdout}${cause.stderr}`, { cause });
      });
    },
    /** Runs statements on a database file, and gives the rows of each. */
    query: (database: string, ...statements: string[]) =>
      python.call(join(import.meta.dirname, 'peer.py'), { database, statements }),
  };
}
