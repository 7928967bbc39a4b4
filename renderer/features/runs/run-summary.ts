import type { Run, RunStep } from '../../api/types.ts';
import { formatCount } from '../../format/quantity.ts';

export function isSettled(step: RunStep): boolean {
  return step.status !== 'waiting' && step.status !== 'running';
}

/** What a step that was built has written. */
export function describeWritten({ isView, rows }: RunStep): string {
  return isView ? 'view' : formatCount(rows, 'row');
}

/** A step's error and warnings with those of its tests, each said once, errors first. */
export function problemsOf(step: RunStep) {
  const ofTests = (...statuses: string[]) =>
    step.tests.filter((test) => statuses.includes(test.status)).flatMap((test) => test.problems);
  const all = [
    ...[...(step.error ? [step.error] : []), ...ofTests('fail', 'error')].map((problem) => ({
      problem,
      tone: 'danger' as const,
    })),
    ...[...step.warnings, ...ofTests('warn')].map((problem) => ({ problem, tone: 'warning' as const })),
  ];
  const seen = new Set<string>();
  return all.filter(({ problem }) => {
    const key = JSON.stringify([problem.file, problem.line, problem.message]);
    return !seen.has(key) && seen.add(key);
  });
}

export function countWarnings(steps: readonly RunStep[]): number {
  return steps.flatMap(problemsOf).filter(({ tone }) => tone === 'warning').length;
}

/** `3 built, 8 unchanged`, or how far a run in progress has got. */
export function summarise({ status, steps, error }: Run): string {
  if (error) return 'Could not start';
  if (status === 'running') return `${steps.filter(isSettled).length} of ${steps.length} steps`;
  const counts = ['built', 'unchanged', 'failed', 'skipped'].flatMap((outcome) => {
    const count = steps.filter((step) => step.status === outcome).length;
    return count > 0 ? [`${count} ${outcome}`] : [];
  });
  return counts.join(', ') || (status === 'success' ? 'Nothing to run' : 'No steps finished');
}

export function titleOf({ pipelines }: Run): string {
  return pipelines.length === 0 || pipelines.length > 2
    ? `${pipelines.length} pipelines`
    : pipelines.join(', ');
}

/** What started a run, in a few words; nothing for one that somebody simply started. */
export function triggerOf({ trigger, date }: Run): string | undefined {
  if (trigger?.kind === 'schedule') return `Schedule ${trigger.name}`;
  if (trigger?.kind === 'file') return trigger.count === 1 ? 'New file' : `${trigger.count} new files`;
  if (trigger?.kind === 'backfill') return `Backfill ${date}`;
  return trigger && 'Rerun';
}
