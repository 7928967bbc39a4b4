import { formatDuration } from '../../duration.ts';
import { collectProblems, TarnError, type Problem } from '../../errors.ts';
import type { SourceStep } from '../../plan/step.ts';
import { splitTableName, type TableName } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { declaredStreams, feedOf, type Feed } from './feed.ts';
import { StreamLedger, streamSwitch, type StreamNotes } from './stream-ledger.ts';
import type { Switch, Switches } from '../switches.ts';

/** A batch that is later than this has no process to run it, or is behind a long run. */
const OVERDUE_MS = 60_000;

export type StreamState = 'stopped' | 'starting' | 'running' | 'catching-up' | 'retrying' | 'waiting';

export interface StreamStatus
  extends
    Pick<StreamNotes, 'failures' | 'lastError' | 'partitions' | 'batches'>,
    Partial<Pick<StreamNotes, 'checkedAt' | 'nextAt'>> {
  pipeline: string;
  source: TableName;
  interval: string;
  state: StreamState;
  feed?: Feed;
  /** Why it has no feed. */
  problem?: Problem;
  /** Messages a second, over the latest batches. */
  rate?: number;
}

/** Every stream of the workspace, whichever process runs it. */
export async function listStreams(lakehouse: Lakehouse, switches: Switches, now: number) {
  const { steps, problems } = await declaredStreams(lakehouse);
  const describe = async (step: SourceStep): Promise<StreamStatus> => {
    const { pipeline, name: source, config } = step;
    const started = await switches.read(pipeline, streamSwitch(source).name);
    const notes = await new StreamLedger(lakehouse, source).read();
    const current = notes?.since === started?.since ? notes : undefined;
    const state = stateOf(started, current, now);
    const faults: Problem[] = [];
    const feed = collectProblems(faults, () => feedOf(step, lakehouse));
    const ownPace = feed?.kind === 'generator' ? config.stream?.generator_interval : undefined;
    return {
      pipeline,
      source,
      interval: formatDuration(ownPace ?? config.stream?.interval ?? 0),
      state,
      feed,
      problem: faults[0],
      rate: current && state !== 'waiting' ? rateOf(current) : undefined,
      failures: current?.failures ?? 0,
      lastError: (started ? current : notes)?.lastError,
      checkedAt: notes?.checkedAt,
      nextAt: current?.nextAt,
      partitions: (feed?.kind === 'kafka' ? notes?.partitions : undefined) ?? [],
      batches: notes?.batches ?? [],
    };
  };
  return { streams: await Promise.all(steps.map(describe)), problems };
}

/** Starts or stops one stream, or all of a pipeline's. One that has been started already goes on as it is. */
export async function switchStreams(
  lakehouse: Lakehouse,
  switches: Switches,
  { pipeline, source, on }: { pipeline: string; source?: string; on: boolean },
  now: number,
): Promise<void> {
  const { steps, problems } = await declaredStreams(lakehouse);
  const isNamed = ({ name }: SourceStep) => !source || [name, splitTableName(name).table].includes(source);
  const chosen = steps.filter((step) => step.pipeline === pipeline && isNamed(step));
  if (chosen.length === 0) {
    const fault = problems.find(({ file }) => file?.startsWith(`pipelines/${pipeline}/`));
    if (fault) throw new TarnError('invalid', fault.message, fault);
    const names = steps.map((step) => `"${step.pipeline} ${splitTableName(step.name).table}"`);
    throw new TarnError('usage', `There is no stream${source ? ` "${source}"` : ''} in "${pipeline}".`, {
      hint: names.length > 0 ? `Choose ${names.join(' or ')}.` : 'Add "stream: true" to a source.',
    });
  }
  // One with no feed is refused now, while somebody is there to hear it.
  if (on) for (const step of chosen) feedOf(step, lakehouse);
  for (const step of chosen) {
    const { name, rule } = streamSwitch(step.name);
    if (!on) await switches.turnOff(pipeline, name);
    else if (!(await switches.read(pipeline, name)))
      await switches.turnOn(pipeline, name, { since: now, rule });
  }
}

/** Before the sample is cleared, since their next batch would bring synthetic rows back. */
export async function stopGeneratedStreams(lakehouse: Lakehouse, switches: Switches): Promise<void> {
  for (const { pipeline, source, feed } of (await listStreams(lakehouse, switches, 0)).streams) {
    if (feed?.kind === 'generator') await switches.turnOff(pipeline, streamSwitch(source).name);
  }
}

function stateOf(started: Switch | undefined, notes: StreamNotes | undefined, now: number): StreamState {
  if (!started) return 'stopped';
  if (now - (notes?.nextAt ?? started.since) > OVERDUE_MS) return 'waiting';
  if (!notes) return 'starting';
  return notes.failures > 0 ? 'retrying' : notes.hasBacklog ? 'catching-up' : 'running';
}

/** The first sample only tells when the counting began. */
function rateOf({ samples: [first, ...later], checkedAt }: StreamNotes): number | undefined {
  if (!first || checkedAt <= first[0]) return undefined;
  return (later.reduce((sum, [, rows]) => sum + rows, 0) * 1000) / (checkedAt - first[0]);
}
