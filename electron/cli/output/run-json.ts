import type { RunRecord } from '../../engine/run/run-record.ts';

/** The JSON that scripts rely on. Keys may be added here, and never renamed or removed. */
export function runJson({ id, status, pipelines, params, date, startedAt, ms, steps }: RunRecord): object {
  return {
    run_id: id,
    status,
    pipelines,
    params,
    date,
    started_at: startedAt,
    ms,
    steps: steps.map((step) => ({
      name: step.name,
      status: step.status,
      rows: step.rows,
      ms: step.ms,
      detail: step.detail,
      version: step.version,
      inputs: step.inputs,
      tests: step.tests,
      warnings: step.warnings,
      error: step.error,
    })),
  };
}
