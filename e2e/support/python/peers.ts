import { pythonPeer } from './environment.ts';

// The peers that both the tests and the benchmark use, so that each is installed once.

export const sparkPython = () => pythonPeer('spark', ['pyspark==4.3.0']);

export const dbtPython = () =>
  pythonPeer('dbt', ['dbt-core==1.10.15', 'dbt-duckdb==1.10.0', 'duckdb==1.5.6']);

/** Turns dbt's telemetry off, and has it look for its profile in the project. */
export function dbtEnvironment(project: string) {
  return {
    DO_NOT_TRACK: '1',
    DBT_SEND_ANONYMOUS_USAGE_STATS: 'false',
    DBT_USE_COLORS: 'false',
    DBT_PROFILES_DIR: project,
  };
}
