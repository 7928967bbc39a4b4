import type { Clock } from '../../clock.ts';
import type { Problem } from '../../errors.ts';
import { isEmptyBatch, KEPT_BATCHES } from '../../run/record/run-log.ts';
import type { RunRecord } from '../../run/record/run-record.ts';
import { announceFailure } from '../../run/webhook.ts';
import type { TableName } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { loadWorkspace } from '../../workspace/workspace.ts';
import { runBatch, type BatchOutcome } from './batch.ts';
import { StreamLedger, streamSwitch, type BatchSummary, type StreamNotes } from './stream-ledger.ts';
import type { Firing, Moment, Trigger, TriggerKind, WorkDone } from '../trigger.ts';

const LONGEST_BACKOFF_MS = 60_000;
/** A fault that passes within fewer attempts is not worth a webhook. */
const FAILURES_TO_ANNOUNCE = 3;
const KEPT_SAMPLES = 10;

export const streamTriggers: TriggerKind = (lakehouse, pipeline, { sources }) =>
  sources.flatMap(({ name, config: { stream } }) =>
    stream ? [new StreamTrigger(lakehouse, pipeline, name, stream.interval)] : [],
  );

class StreamTrigger implements Trigger {
  readonly name: string;
  readonly rule: string;
  private readonly ledger: StreamLedger;
  /** A batch that was cut off, here or in an earlier process, may have left the models behind the source. */
  private isOwed = true;

  constructor(
    private readonly lakehouse: Lakehouse,
    private readonly pipeline: string,
    private readonly source: TableName,
    private readonly interval: number,
  ) {
    ({ name: this.name, rule: this.rule } = streamSwitch(source));
    this.ledger = new StreamLedger(lakehouse, source);
  }

  async isDue({ now, since }: Moment): Promise<boolean> {
    const notes = await this.ledger.read();
    if (notes?.since !== since) return true;
    // The clock may have been set back, or the interval shortened.
    const longest = notes.failures > 0 ? this.backoff(notes.failures) : this.interval;
    return now < notes.checkedAt || now >= Math.min(notes.nextAt, notes.checkedAt + longest);
  }

  async take(moment: Moment): Promise<Firing | undefined> {
    if (!(await this.isDue(moment))) return undefined;
    return { kind: 'work', work: (clock, signal) => this.work(moment, clock, signal) };
  }

  private async work(moment: Moment, clock: Clock, signal: AbortSignal): Promise<WorkDone> {
    const { lakehouse, pipeline, source, interval } = this;
    const saved = await this.ledger.read();
    const earlier = saved?.since === moment.since ? saved : undefined;
    const isOwed = this.isOwed || earlier?.failures !== 0;
    const outcome = await runBatch(lakehouse, { pipeline, source, interval, isOwed }, clock, signal);
    this.isOwed = outcome === undefined;
    if (!outcome) return { problems: [], hasMore: false };

    const notes = this.notesAfter(outcome, moment, clock.now(), earlier, saved?.batches ?? []);
    await this.ledger.write(notes);
    const { error } = outcome;
    const problems: Problem[] = [];
    if (error && notes.failures === 1)
      problems.push({ ...error, message: `The stream of ${source} will be retried. ${error.message}` });
    if (notes.failures === FAILURES_TO_ANNOUNCE) problems.push(...(await this.announce(outcome, clock)));
    return { problems, hasMore: outcome.hasBacklog };
  }

  private notesAfter(
    { run, error, partitions, hasBacklog, interval = this.interval }: BatchOutcome,
    { now: began, since }: Moment,
    ended: number,
    earlier: StreamNotes | undefined,
    batches: BatchSummary[],
  ): StreamNotes {
    const batch = run && !isEmptyBatch(run) ? summarize(run, this.source) : undefined;
    const rows = batch ? batch.loaded + batch.rejected : 0;
    const failures = error ? (earlier?.failures ?? 0) + 1 : 0;
    // From the whole second, on which the scheduler looks, or each batch would slip to the look after.
    const onTime = began - (began % 1000) + interval;
    // A model that fails does not slow the rows on their way into bronze.
    const nextAt = hasBacklog ? ended : error && rows === 0 ? ended + this.backoff(failures) : onTime;
    const sample: [number, number] = [ended, rows];
    return {
      since,
      checkedAt: ended,
      nextAt,
      failures,
      lastError: error ? { ...error, at: ended } : earlier?.lastError,
      hasBacklog,
      partitions: partitions ?? (error ? earlier?.partitions : undefined) ?? [],
      samples: [...(earlier?.samples ?? []), sample].slice(-KEPT_SAMPLES),
      batches: batch ? [batch, ...batches].slice(0, KEPT_BATCHES) : batches,
    };
  }

  private backoff(failures: number): number {
    return Math.min(this.interval * 2 ** (failures - 1), Math.max(this.interval, LONGEST_BACKOFF_MS));
  }

  /** An attempt that got no further than the broker has no run, so one is described for the webhook. */
  private async announce({ run, error }: BatchOutcome, clock: Clock): Promise<Problem[]> {
    const { pipeline, source, lakehouse } = this;
    const described: RunRecord = {
      id: this.name,
      pipelines: [pipeline],
      trigger: { kind: 'stream', source },
      params: {},
      startedAt: new Date(clock.now()).toISOString(),
      ms: 0,
      steps: [],
      ...run,
      status: 'failed',
      error: run?.status === 'failed' ? undefined : error,
    };
    const { pipelines } = await loadWorkspace(lakehouse.root);
    return announceFailure(described, pipelines, { secrets: lakehouse.secrets, clock });
  }
}

function summarize({ id, startedAt, ms, status, steps }: RunRecord, source: TableName): BatchSummary {
  const step = steps.find(({ name }) => name === source);
  const inputs = step?.status === 'built' ? step.inputs : [];
  const total = (key: 'loaded' | 'rejected') => inputs.reduce((sum, input) => sum + input[key], 0);
  const isFailed = status === 'failed';
  return { runId: id, startedAt, ms, loaded: total('loaded'), rejected: total('rejected'), isFailed };
}
