import type { RunRecord, StepRecord } from '../../engine/run/record/run-record.ts';

/** The JSON that scripts rely on. Keys may be added here, and never renamed or removed. */
export function runJson(run: RunRecord): object {
  const { id, status, pipelines, params, date, startedAt, ms, steps } = run;
  return {
    run_id: id,
    status,
    pipelines,
    params,
    date,
    engine: run.engine,
    trigger: run.trigger ?? { kind: 'manual' },
    error: run.error,
    warnings: run.warnings,
    unrouted: run.unrouted,
    started_at: startedAt,
    ms,
    steps: steps.map((step) => ({
      name: step.name,
      status: step.status,
      rows: step.rows,
      ms: step.ms,
      engine: step.engine ?? 'duckdb',
      stays_local: step.staysLocal,
      attempts: step.attempt ?? 0,
      detail: step.detail,
      version: step.version,
      inputs: step.inputs,
      tests: step.tests,
      warnings: step.warnings,
      error: step.error,
    })),
  };
}

/** The last run's JSON with each step's figures summed over the dates, and every run under `runs`. */
export function backfillJson(runs: readonly RunRecord[]): object {
  const [first] = runs;
  const last = runs.at(-1);
  if (!first || !last) return { runs: [] };
  const totals = new Map<string, StepRecord>();
  for (const step of runs.flatMap((run) => run.steps)) {
    const earlier = totals.get(step.name);
    const status = step.status === 'unchanged' ? (earlier?.status ?? step.status) : step.status;
    totals.set(step.name, {
      ...step,
      status,
      rows: step.rows + (earlier?.rows ?? 0),
      ms: step.ms + (earlier?.ms ?? 0),
    });
  }
  const ms = runs.reduce((sum, run) => sum + run.ms, 0);
  return {
    ...runJson({ ...last, startedAt: first.startedAt, ms, steps: [...totals.values()] }),
    runs: runs.map(runJson),
  };
}
