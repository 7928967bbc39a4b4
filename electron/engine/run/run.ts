import { availableParallelism } from 'node:os';
import { throwIfCancelled, toFailure } from '../errors.ts';
import type { Step } from '../plan/step.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';
import { createIdleTables } from './idle-sources.ts';
import { runModel } from './model-step.ts';
import { lockPipelines } from './pipeline-lock.ts';
import { prepareRun, type Prepared, type RunRequest } from './prepare.ts';
import { RunLog } from './run-log.ts';
import { RunProgress } from './run-progress.ts';
import type { RunEvent, RunRecord, StepRecord } from './run-record.ts';
import { runSource } from './source-step.ts';
import type { StepContext } from './step-context.ts';
import { walkInParallel } from './walk.ts';

export interface RunOptions {
  signal?: AbortSignal;
  onEvent?: (event: RunEvent) => void;
}

interface ActiveRun {
  lakehouse: Lakehouse;
  request: RunRequest;
  progress: RunProgress;
  signal: AbortSignal | undefined;
}

/** DuckDB spreads one large query over every core, so more steps at once would only share out the memory. */
const DEFAULT_PARALLEL_STEPS = Math.min(4, availableParallelism() + 1);

/** Throws if the run cannot start. Once it has, a failure or a cancel is in the record that it resolves to. */
export async function runPipelines(
  lakehouse: Lakehouse,
  request: RunRequest,
  options: RunOptions = {},
): Promise<RunRecord> {
  const prepared = await prepareRun(lakehouse, request);
  const { pipelines, steps } = prepared;
  const { select, fullRefresh, params = {}, date } = request;
  const label = request.pipeline ?? (pipelines.length === 1 ? pipelines.join() : 'all');
  const log = await RunLog.create(lakehouse.root, label, new Date());
  const unlock = await lockPipelines(lakehouse.root, pipelines, log.id).catch(async (error: unknown) => {
    await log.abandon();
    throw error;
  });

  const progress = new RunProgress(
    log,
    { pipelines, select, fullRefresh, params, date },
    steps,
    options.onEvent,
  );
  try {
    await createIdleTables(lakehouse, prepared.idle, log.id);
    await progress.start();
    await runSteps(prepared, { lakehouse, request, progress, signal: options.signal });
    await progress.finish(options.signal?.aborted ?? false);
  } finally {
    await unlock();
  }
  return progress.announceEnd();
}

async function runSteps({ workspace, steps }: Prepared, run: ActiveRun): Promise<void> {
  const byName = new Map(steps.map((step) => [step.name, step]));
  /** For each step that did not finish, the failed step that is the cause. */
  const causes = new Map<string, string>();
  await walkInParallel(steps, {
    width: workspace.settings.limits.parallel_steps ?? DEFAULT_PARALLEL_STEPS,
    needs: (step) => step.needs.flatMap((name) => byName.get(name) ?? []),
    visit: async (step) => {
      const cause = step.needs.map((name) => causes.get(name)).find(Boolean);
      const end = cause
        ? { status: 'skipped' as const, detail: `${cause} failed` }
        : await runStep(step, run);
      if (cause || end.status === 'failed') causes.set(step.name, cause ?? step.name);
      run.progress.update(step.name, end);
    },
  });
}

async function runStep(
  step: Step,
  { lakehouse, request, progress, signal }: ActiveRun,
): Promise<Partial<StepRecord>> {
  const started = performance.now();
  const elapsed = () => Math.round(performance.now() - started);
  try {
    throwIfCancelled(signal);
    progress.update(step.name, { status: 'running', startedAt: new Date().toISOString() });
    const outcome = await lakehouse.database.withSession((session) => {
      const context: StepContext = {
        lakehouse,
        session,
        runId: progress.runId,
        startedAt: progress.startedAt,
        fullRefresh: request.fullRefresh ?? false,
        report: (update) => progress.update(step.name, update),
      };
      return step.kind === 'source' ? runSource(step, context) : runModel(step, context);
    }, signal);
    return { detail: undefined, ...outcome, ms: elapsed() };
  } catch (error) {
    const failure = toFailure(error);
    if (failure.code === 'cancelled') return { status: 'skipped', detail: 'cancelled', ms: elapsed() };
    return {
      status: 'failed',
      detail: undefined,
      error: { ...failure, file: failure.file ?? step.file },
      ms: elapsed(),
    };
  }
}
