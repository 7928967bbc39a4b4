import type { Pipeline, Run, RunStep } from '../../api/types.ts';

export type LatestSteps = ReadonlyMap<string, RunStep>;

/** Each step as the newest run that included it left it. `runs` is newest first. */
export function latestSteps(runs: readonly Run[]): LatestSteps {
  return new Map(runs.toReversed().flatMap((run) => run.steps.map((step) => [step.name, step] as const)));
}

/** The state of a pipeline's steps that most needs attention, or nothing while some have never run. */
export function pipelineStatus(pipeline: Pipeline, latest: LatestSteps) {
  const statuses = pipeline.steps.filter((step) => !step.isOff).map((step) => latest.get(step.name)?.status);
  const pressing = (['running', 'waiting', 'failed', 'skipped'] as const).find((status) =>
    statuses.includes(status),
  );
  return pressing ?? (statuses.length > 0 && !statuses.includes(undefined) ? 'success' : undefined);
}
