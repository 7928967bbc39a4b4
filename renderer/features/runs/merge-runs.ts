import type { Run, RunStep } from '../../api/types.ts';

/** What events have said about a run. `run` is absent when the page loaded after the run began. */
export interface LiveRun {
  run?: Run;
  steps: Record<string, RunStep>;
}

/**
 * The run log with events laid over it, newest first. Either can arrive before the other,
 * so a record of a finished run always wins.
 */
export function mergeRuns(logged: readonly Run[], live: Record<string, LiveRun>): Run[] {
  const runs = new Map(logged.map((run) => [run.id, run]));
  for (const [id, heard] of Object.entries(live)) {
    const known = runs.get(id);
    if (known && known.status !== 'running') continue;
    const run = heard.run ?? known;
    if (run) runs.set(id, { ...run, steps: run.steps.map((step) => heard.steps[step.name] ?? step) });
  }
  return [...runs.values()].sort((a, b) => b.startedAt.localeCompare(a.startedAt));
}
