import type { Clock } from '../../clock.ts';
import { cancelled, TarnError, toFailure, type Failure } from '../../errors.ts';
import { kafkaInput } from '../../plan/kafka-input.ts';
import type { SourceStep } from '../../plan/step.ts';
import { findGenerator } from '../../run/generate/generator.ts';
import { liveClaims, PipelineBusy } from '../../run/pipeline-lock.ts';
import type { RunRecord } from '../../run/record/run-record.ts';
import { runPipelines } from '../../run/run.ts';
import type { StreamFeed } from '../../run/step-context.ts';
import { redactData } from '../../secrets.ts';
import { topicPositions, type PartitionPosition } from '../../sources/kafka/positions.ts';
import type { TableName } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { loadWorkspace } from '../../workspace/workspace.ts';
import { declaredStreams, feedOf } from './feed.ts';

/** How long a micro-batch may keep somebody's run waiting. What it has not committed by then comes with the next. */
const COURTESY_MS = 5000;
const LOOK_MS = 500;

export interface BatchRequest {
  pipeline: string;
  source: TableName;
  interval: number;
  /** The models may be behind the source, so it runs even with no new message. */
  isOwed: boolean;
}

export interface BatchOutcome {
  run?: RunRecord;
  error?: Failure;
  partitions?: PartitionPosition[];
  /** It loaded rows, and stopped short of those that were there when it began. */
  hasBacklog: boolean;
  /** Set when its feed has a pace of its own. */
  interval?: number;
}

/** One micro-batch and the models downstream. Resolves to nothing if it was cancelled, or gave way to a run. */
export async function runBatch(
  lakehouse: Lakehouse,
  request: BatchRequest,
  clock: Clock,
  signal: AbortSignal,
): Promise<BatchOutcome | undefined> {
  const { pipeline, source, isOwed } = request;
  const outcome: BatchOutcome = { hasBacklog: false };
  try {
    const step = (await declaredStreams(lakehouse)).steps.find(({ name }) => name === source);
    if (!step) throw new TarnError('invalid', `${source} cannot be planned.`, { hint: 'Run the pipeline.' });
    const feed = await openFeed(lakehouse, step, request.interval, clock);
    if (feed.kind === 'generator') outcome.interval = feed.interval;
    const before = await positionsOf(lakehouse, step, signal);
    outcome.partitions = before;
    if (!isOwed && before?.every(({ lag }) => lag === 0)) return outcome;

    const trigger = { kind: 'stream', source, feed: feed.kind } as const;
    const run = await givingWay(lakehouse.root, pipeline, signal, (own) =>
      runPipelines(
        lakehouse,
        { pipeline, select: [`${source}+`], trigger, feed, oneBatch: true },
        { signal: own, clock },
      ),
    );
    if (!run || run.status === 'cancelled') return undefined;
    outcome.run = run;
    outcome.error = run.steps.find(({ status }) => status === 'failed')?.error;
    if (!before || run.steps.find(({ name }) => name === source)?.status !== 'built') return outcome;

    const after = (await positionsOf(lakehouse, step, signal)) ?? [];
    const nextOf = (partition: number) => after.find((each) => each.partition === partition)?.next ?? 0;
    const hasMoved = before.some(({ partition, next }) => nextOf(partition) > next);
    const isShort = before.some(({ partition, end }) => nextOf(partition) < end);
    return { ...outcome, partitions: after, hasBacklog: hasMoved && isShort };
  } catch (error) {
    if (signal.aborted) return undefined;
    return { ...outcome, error: redactData(toFailure(error), lakehouse.secrets) };
  }
}

async function openFeed(
  lakehouse: Lakehouse,
  step: SourceStep,
  interval: number,
  clock: Clock,
): Promise<StreamFeed> {
  const feed = feedOf(step, lakehouse);
  if (feed.kind !== 'generator') return { kind: feed.kind };
  const { pipelines } = await loadWorkspace(lakehouse.root);
  const wanted = { pipeline: step.pipeline, generator: feed.name };
  const generator = await findGenerator(lakehouse.root, pipelines, wanted);
  return {
    kind: 'generator',
    generator,
    now: clock.now(),
    interval: step.config.stream?.generator_interval ?? interval,
  };
}

async function positionsOf(
  lakehouse: Lakehouse,
  step: SourceStep,
  signal: AbortSignal,
): Promise<PartitionPosition[] | undefined> {
  const input = kafkaInput(step, lakehouse);
  if (!input) return undefined;
  const snapshot = await lakehouse.lake.table(step.name).latest();
  return topicPositions(input, snapshot?.marks ?? new Map<string, number>(), signal);
}

/** Resolves to nothing if another run has the pipeline, and cancels `work` if one has waited too long for it. */
async function givingWay(
  root: string,
  pipeline: string,
  signal: AbortSignal,
  work: (signal: AbortSignal) => Promise<RunRecord>,
): Promise<RunRecord | undefined> {
  const wanted = new AbortController();
  const isWanted = async () => (await liveClaims(root, pipeline)).some((claim) => !claim.isBrief);
  let waited = 0;
  const look = async () => {
    waited = (await isWanted()) ? waited + LOOK_MS : 0;
    if (waited >= COURTESY_MS) wanted.abort(cancelled());
  };
  const timer = setInterval(() => void look().catch(() => undefined), LOOK_MS);
  try {
    return await work(AbortSignal.any([signal, wanted.signal]));
  } catch (error) {
    if (error instanceof PipelineBusy) return undefined;
    throw error;
  } finally {
    clearInterval(timer);
  }
}
