import { useApi } from '../../api/client.ts';
import type { RunStep } from '../../api/types.ts';

export type Placement = Pick<RunStep, 'engine' | 'staysLocal'>;
export type Engine = NonNullable<RunStep['engine']>;

export const ENGINE_NAMES: Record<Engine, string> = { duckdb: 'DuckDB', spark: 'Spark' };

export const ENGINE_OPTIONS = (['duckdb', 'spark'] as const).map((value) => ({
  value,
  label: ENGINE_NAMES[value],
}));

/** The Spark server that is configured, or what is missing. Nothing is contacted. */
export function useCluster() {
  return useApi('runs/cluster', {}, { gcTime: 0 }).data;
}

/** Where Spark plays no part, naming DuckDB on every step would be noise. */
export function involvesSpark({ engine, staysLocal }: Placement): boolean {
  return engine === 'spark' || staysLocal !== undefined;
}

export function describeEngine({ engine = 'duckdb', staysLocal }: Placement): string {
  return staysLocal ? `${ENGINE_NAMES[engine]}, because ${staysLocal}` : ENGINE_NAMES[engine];
}
