import { availableParallelism } from 'node:os';
import { systemClock, type Clock } from '../clock.ts';
import { toFailure } from '../errors.ts';
import type { Step } from '../plan/step.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';
import type { Orchestration } from '../workspace/orchestration.ts';
import type { Pipeline } from '../workspace/pipeline.ts';
import { loadWorkspace } from '../workspace/workspace.ts';
import { applyIcebergOption } from './iceberg.ts';
import { refuseHistoryLoss } from './forecast.ts';
import { createIdleTables, switchedOffWarning } from './source/idle-sources.ts';
import { findUnrouted } from './source/inbox-state.ts';
import { runModel } from './model/model-step.ts';
import { lockPipelines, untilFree } from './pipeline-lock.ts';
import { feedFor, prepareRun, type Prepared, type RunRequest } from './prepare.ts';
import { lifetimeOf } from './quiet/lifetime.ts';
import type { QuietMemo } from './quiet/memo.ts';
import { withRetries } from './retries.ts';
import { isEmptyBatch, RunLog, runLabel } from './record/run-log.ts';
import { RunProgress } from './record/run-progress.ts';
import type { RunEvent, RunRecord, StepRecord } from './record/run-record.ts';
import { withSparkOnDemand } from './sessions.ts';
import { runSource } from './source/source-step.ts';
import type { StepContext } from './step-context.ts';
import { withinLimit } from './time-limit.ts';
import { walkInParallel, type StandAside } from './walk.ts';
import { announceFailure } from './webhook.ts';

export interface RunOptions {
  signal?: AbortSignal;
  onEvent?: (event: RunEvent) => void;
  /** Nobody is there to hear a refusal. The run waits for its turn, and is recorded as failed if it cannot start. */
  unattended?: boolean;
  clock?: Clock;
  /** Is told of this run if it finds nothing to do. */
  memo?: QuietMemo;
}

interface ActiveRun {
  lakehouse: Lakehouse;
  request: RunRequest;
  progress: RunProgress;
  signal: AbortSignal | undefined;
  clock: Clock;
}

/** DuckDB spreads one large query over every core, so more steps at once would only share out the memory. */
const DEFAULT_PARALLEL_STEPS = Math.min(4, availableParallelism() + 1);

/** Throws if the run cannot start. Once it has, a failure or a cancel is in the record that it resolves to. */
export async function runPipelines(
  lakehouse: Lakehouse,
  request: RunRequest,
  options: RunOptions = {},
): Promise<RunRecord> {
  const { root } = lakehouse;
  const { signal, unattended, memo, clock = systemClock } = options;
  memo?.watchLake(lakehouse.target);
  let prepared: Prepared;
  try {
    prepared = await prepareRun(lakehouse, request);
    await refuseHistoryLoss(lakehouse, prepared.steps, request);
  } catch (error) {
    if (!unattended) throw error;
    return recordRefusal(lakehouse, request, options, error);
  }
  const { pipelines, steps } = prepared;
  const isBatch = request.trigger?.kind === 'stream';
  const log = await RunLog.create(root, runLabel(request, pipelines), new Date());
  let unlock: () => Promise<void>;
  try {
    unlock = await lockPipelines(root, pipelines, log.id, { isBrief: isBatch, signal });
  } catch (error) {
    await log.abandon();
    if (!unattended || toFailure(error).code !== 'conflict') throw error;
    await untilFree(root, pipelines, signal);
    // The files may have changed during the wait.
    return runPipelines(lakehouse, request, options);
  }

  const progress = new RunProgress(
    log,
    recorded(request, pipelines, lakehouse),
    steps,
    lakehouse.secrets,
    options.onEvent,
  );
  try {
    await progress.start();
    await progress.warn(prepared.warnings);
    await progress.warn(await createIdleTables(lakehouse, prepared.idle, log.id));
    for (const step of prepared.idle)
      await progress.warn(await applyIcebergOption(lakehouse, prepared.workspace, step));
    if (steps.length === 0) await progress.warn(prepared.idle.map(switchedOffWarning));
    const reading = isBatch ? [] : steps;
    const unrouted = findUnrouted(lakehouse, reading, (pipeline) => settledIn(pipeline, request), signal);
    // The sources route too, so a cancel or a fault here is theirs to report.
    await progress.listUnrouted(await unrouted.catch(() => []));
    await runSteps(prepared, { lakehouse, request, progress, signal, clock });
    await progress.finish(signal?.aborted ?? false);
    await (isEmptyBatch(progress.record()) ? log.abandon() : log.prune());
    await memo?.keep(progress.record(), await lifetimeOf(progress.record(), prepared, lakehouse));
  } finally {
    await unlock();
  }
  // A stream reports a failure that lasts, and not each attempt.
  if (isBatch) return progress.announceEnd();
  return conclude(progress, prepared.workspace.pipelines, lakehouse, clock);
}

async function recordRefusal(
  lakehouse: Lakehouse,
  request: RunRequest,
  { onEvent, clock = systemClock }: RunOptions,
  error: unknown,
): Promise<RunRecord> {
  const names = request.pipeline ? [request.pipeline] : [];
  const log = await RunLog.create(lakehouse.root, runLabel(request, names), new Date());
  const progress = new RunProgress(log, recorded(request, names, lakehouse), [], lakehouse.secrets, onEvent);
  await progress.refuse(toFailure(error));
  await log.prune();
  const workspace = await loadWorkspace(lakehouse.root).catch(() => undefined);
  return conclude(progress, workspace?.pipelines ?? [], lakehouse, clock);
}

/** All that is needed to run it again. A rerun's own steps stand in for `only`. */
function recorded({ params = {}, ...request }: RunRequest, pipelines: string[], { target }: Lakehouse) {
  return {
    target: target.name,
    ...request,
    only: undefined,
    reread: undefined,
    settled: undefined,
    feed: undefined,
    params,
    pipelines,
  };
}

function settledIn(pipeline: string, request: RunRequest) {
  return pipeline === request.pipeline ? request.settled : undefined;
}

async function conclude(
  progress: RunProgress,
  pipelines: readonly Pipeline[],
  { secrets }: Lakehouse,
  clock: Clock,
): Promise<RunRecord> {
  const run = progress.record();
  if (run.status === 'failed') await progress.warn(await announceFailure(run, pipelines, { secrets, clock }));
  return progress.announceEnd();
}

async function runSteps({ workspace, steps }: Prepared, run: ActiveRun): Promise<void> {
  const byName = new Map(steps.map((step) => [step.name, step]));
  /** For each step that did not finish, the failed step that is the cause. */
  const causes = new Map<string, string>();
  await walkInParallel(steps, {
    width: workspace.settings.limits.parallel_steps ?? DEFAULT_PARALLEL_STEPS,
    needs: (step) => step.needs.flatMap((name) => byName.get(name) ?? []),
    visit: async (step, standAside) => {
      const policy = workspace.pipelines.find(({ name }) => name === step.pipeline)?.orchestration;
      const cause = step.needs.map((name) => causes.get(name)).find(Boolean);
      const end = cause
        ? { status: 'skipped' as const, detail: `${cause} failed` }
        : await runStep(step, policy, run, standAside);
      if (cause || end.status === 'failed') causes.set(step.name, cause ?? step.name);
      if (!run.signal?.aborted)
        await run.progress.warn(await applyIcebergOption(run.lakehouse, workspace, step));
      run.progress.update(step.name, end);
    },
  });
}

function runStep(
  step: Step,
  policy: Orchestration | undefined,
  run: ActiveRun,
  standAside: StandAside,
): Promise<Partial<StepRecord>> {
  const { lakehouse, request, progress } = run;
  // Whoever starts a run by hand wants to hear of a failure at once, and a stream has a backoff of its own.
  const isPatient = request.trigger !== undefined && !['rerun', 'stream'].includes(request.trigger.kind);
  const retries = isPatient ? policy?.retries : undefined;
  const attempt = (signal: AbortSignal | undefined) =>
    withSparkOnDemand(lakehouse, signal, (spark) =>
      lakehouse.database.withSession((session) => {
        const context: StepContext = {
          lakehouse,
          session,
          spark,
          runId: progress.runId,
          startedAt: progress.startedAt,
          fullRefresh: request.fullRefresh ?? false,
          allowHistoryLoss: request.allowHistoryLoss,
          settled: settledIn(step.pipeline, request),
          reread: request.reread,
          oneBatch: request.oneBatch,
          feed: feedFor(step, request),
          report: (update) => progress.update(step.name, update),
        };
        return step.kind === 'source' ? runSource(step, context) : runModel(step, context);
      }, signal),
    );
  return withRetries(step, { ...run, retries, standAside }, () =>
    withinLimit(policy?.stepTimeout, run, attempt),
  );
}
