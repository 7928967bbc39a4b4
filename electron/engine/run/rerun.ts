import { TarnError } from '../errors.ts';
import type { RunRequest } from './prepare.ts';
import { isScheduled, type RunRecord } from './record/run-record.ts';
import { maskedParams } from './record/secret-params.ts';

/** The request that finishes a run: its failed and skipped steps, with the same params, date and engine. */
export function rerunRequest(run: RunRecord, target?: string, given: RunRequest['params'] = {}): RunRequest {
  if (run.target !== target) {
    throw new TarnError('usage', `The run ${run.id} wrote to another target.`, {
      hint: run.target ? `Run it again with --target ${run.target}.` : 'Run it again without --target.',
    });
  }
  if (run.status === 'running' || run.status === 'success') {
    const state = run.status === 'running' ? 'has not ended' : 'succeeded';
    throw new TarnError('usage', `The run ${run.id} ${state}, so there is nothing to run again.`);
  }
  const { pipeline, select, date, engine, fullRefresh } = run;
  const params = { ...run.params, ...given };
  const masked = maskedParams(params).filter((name) => !Object.hasOwn(given, name));
  if (masked.length > 0) {
    throw new TarnError(
      'usage',
      `The run ${run.id} kept no value for ${masked.join(', ')}, to keep it secret.`,
      {
        hint: `Give it again: tarn rerun ${run.id} ${masked.map((name) => `--param ${name}=...`).join(' ')}`,
      },
    );
  }
  const unfinished = run.steps.filter(({ status }) => status !== 'built' && status !== 'unchanged');
  return {
    pipeline,
    params,
    date,
    engine,
    fullRefresh,
    // A run that could not start has no steps to go by.
    ...(run.steps.length === 0 ? { select } : { only: unfinished.map(({ name }) => name) }),
    trigger: { kind: 'rerun', of: run.id, scheduled: isScheduled(run.trigger) },
  };
}
