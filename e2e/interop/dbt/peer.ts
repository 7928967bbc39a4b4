import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { pythonPeer } from '#support/python';

const QUIET = { DO_NOT_TRACK: '1', DBT_SEND_ANONYMOUS_USAGE_STATS: 'false', DBT_USE_COLORS: 'false' };

/** PyPI's dbt-duckdb, with its telemetry off. */
export async function dbtPeer() {
  const python = await pythonPeer('dbt', ['dbt-core==1.10.15', 'dbt-duckdb==1.10.0', 'duckdb==1.5.6']);
  return {
    async build(project: string, ...flags: string[]) {
      const options = { cwd: project, env: { ...process.env, ...QUIET, DBT_PROFILES_DIR: project } };
      await promisify(execFile)(python.program('dbt'), ['build', ...flags], options).catch((cause) => {
        throw new Error(`dbt build failed:\n${cause.stdout}${cause.stderr}`, { cause });
      });
    },
    /** Runs statements on a database file, and gives the rows of each. */
    query: (database: string, ...statements: string[]) =>
      python.call(join(import.meta.dirname, 'peer.py'), { database, statements }),
  };
}
