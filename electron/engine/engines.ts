/** What can compute a step's rows. Tarn plans, gates and commits whichever does. */
export const ENGINES = ['duckdb', 'spark'] as const;

export type Engine = (typeof ENGINES)[number];
