import { mkdir } from 'node:fs/promises';
import { systemCode, TarnError } from '../../errors.ts';
import { removeTree } from '../../storage/disk.ts';
import { isValidName, splitTableName, type TableName } from '../../table-name.ts';
import { readState, statePath, writeState } from '../../workspace/state-directory.ts';
import { listEntries } from '../../workspace/text-file.ts';
import { liveClaims } from '../pipeline-lock.ts';
import { WAITING_STEP, type RunRecord } from './run-record.ts';

/** How often, at most, a running run's record is rewritten. */
const SAVE_INTERVAL_MS = 200;

/** For each pipeline, so that a frequent one does not push out the history of a rare one. */
const KEPT_RUNS = 500;

/** For each stream. They are no part of the run history, which they would fill within hours. */
export const KEPT_BATCHES = 20;
const BATCH_SUFFIX = '--stream';

const RUN_ID = /^(.*)-(\d{8}-\d{6})(?:-(\d+))?$/;

function batchLabel(source: TableName): string {
  return `${splitTableName(source).table}${BATCH_SUFFIX}`;
}

/** What a run's id starts with. */
export function runLabel(
  { pipeline, trigger }: Pick<RunRecord, 'pipeline' | 'trigger'>,
  pipelines: string[],
): string {
  if (trigger?.kind === 'stream') return batchLabel(trigger.source);
  return pipeline ?? (pipelines.length === 1 ? pipelines.join() : 'all');
}

/** A micro-batch that changed nothing, and so leaves no record. */
export function isEmptyBatch({ trigger, status, steps }: RunRecord): boolean {
  return trigger?.kind === 'stream' && status !== 'failed' && steps.every((step) => step.status !== 'built');
}

/** Keeps `.tarn/runs/<id>/run.json` close behind a run, for other processes to follow. */
export class RunLog {
  private timer: NodeJS.Timeout | undefined;
  private writing = Promise.resolve();

  private constructor(
    private readonly root: string,
    readonly id: string,
  ) {}

  /** Reserves an id such as `sales-20260129-154233`, with a counter if that second is taken. */
  static async create(root: string, label: string, startedAt: Date): Promise<RunLog> {
    const stamp = startedAt.toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
    await mkdir(statePath(root, 'runs'), { recursive: true });
    for (let count = 1; ; count++) {
      const id = `${label}-${stamp}${count > 1 ? `-${count}` : ''}`;
      try {
        await mkdir(statePath(root, 'runs', id));
        return new RunLog(root, id);
      } catch (error) {
        if (systemCode(error) !== 'EEXIST') throw error;
      }
    }
  }

  saveSoon(current: () => RunRecord): void {
    this.timer ??= setTimeout(() => void this.save(current()), SAVE_INTERVAL_MS);
  }

  /** A record that cannot be written, on a full disk for one, must not hide how the run itself went. */
  save(run: RunRecord): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.writing = this.writing
      .then(() => writeState(recordPath(this.root, this.id), run))
      .catch(() => undefined);
    return this.writing;
  }

  /** Removes the oldest runs with this one's label. What cannot be removed now goes after a later run. */
  async prune(kept = isBatch(this.id) ? KEPT_BATCHES : KEPT_RUNS): Promise<void> {
    const runs = await listIds(this.root).catch(() => []);
    const old = runs.filter(({ label }) => label === RUN_ID.exec(this.id)?.[1]).slice(kept);
    for (const { id } of old.filter((run) => run.id !== this.id)) {
      await removeTree(statePath(this.root, 'runs', id)).catch(() => undefined);
    }
  }

  /** For a run that never started, or is not worth keeping. */
  async abandon(): Promise<void> {
    await removeTree(statePath(this.root, 'runs', this.id));
  }
}

function isBatch(id: string): boolean {
  return RUN_ID.exec(id)?.[1]?.endsWith(BATCH_SUFFIX) ?? false;
}

/** Newest first, going by the ids alone. */
async function listIds(root: string) {
  const runs = (await listEntries(statePath(root, 'runs'))).map(({ name: id }) => {
    const [, label, stamp = '', count = 1] = RUN_ID.exec(id) ?? [];
    return { id, label, stamp, count: Number(count) };
  });
  return runs.sort((a, b) => (a.stamp === b.stamp ? b.count - a.count : a.stamp < b.stamp ? 1 : -1));
}

/** Newest first, without micro-batches. */
export async function listRuns(root: string, limit = 50): Promise<RunRecord[]> {
  const runs: RunRecord[] = [];
  let lastStamp: string | undefined;
  for (const { id, stamp } of await listIds(root)) {
    if (isBatch(id)) continue;
    // Ids tell time only to the second, so the last second is read whole.
    if (runs.length >= limit && stamp !== lastStamp) break;
    lastStamp = stamp;
    const run = await loadRun(root, id);
    if (run) runs.push(run);
  }
  return runs.sort((a, b) => b.startedAt.localeCompare(a.startedAt)).slice(0, limit);
}

export async function readRun(root: string, id: string): Promise<RunRecord> {
  const run = isValidName(id) ? await loadRun(root, id) : undefined;
  if (!run) throw new TarnError('not-found', `There is no run "${id}".`, { hint: '"tarn runs" lists them.' });
  return run;
}

async function loadRun(root: string, id: string): Promise<RunRecord | undefined> {
  const seen = await readRecord(root, id);
  if (seen?.status !== 'running') return seen;
  const claims = await liveClaims(root, seen.pipelines[0] ?? '');
  if (claims.some((claim) => claim.runId === id)) return seen;
  // A run saves its end before it unlocks, so a second look tells a finish from a crash.
  const run = await readRecord(root, id);
  if (run?.status !== 'running') return run;
  const steps = run.steps.map((step) =>
    step.status === 'running' || step.status === 'waiting'
      ? { ...step, status: 'skipped' as const, detail: 'the run was interrupted' }
      : step,
  );
  return { ...run, status: 'interrupted', steps };
}

/** A record written before a field of steps existed gets that field's starting value. */
async function readRecord(root: string, id: string): Promise<RunRecord | undefined> {
  const run = await readState<RunRecord>(recordPath(root, id));
  if (!Array.isArray(run?.steps)) return undefined;
  return { ...run, steps: run.steps.map((step) => ({ ...WAITING_STEP, ...step })) };
}

function recordPath(root: string, id: string): string {
  return statePath(root, 'runs', id, 'run.json');
}
