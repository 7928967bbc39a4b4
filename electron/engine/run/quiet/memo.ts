import { createHash } from 'node:crypto';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Target } from '../../workspace/active-target.ts';
import { readState, statePath, writeState } from '../../workspace/state-directory.ts';
import { liveClaims } from '../pipeline-lock.ts';
import type { RunRequest } from '../prepare.ts';
import { RunLog, runLabel } from '../record/run-log.ts';
import type { RunEvent, RunRecord } from '../record/run-record.ts';
import type { Lifetime } from './lifetime.ts';
import { definitionFiles, stampFiles } from '../../workspace/stamp-files.ts';

// This module is all that a repeated run loads, so it must import neither DuckDB nor the planner.

interface Answer {
  run: RunRecord;
  lakeFolder: string;
  /** The date in UTC, if a test reads it. */
  day?: string;
}

/** The seal covers the answer as well as what it follows from, so a damaged file matches nothing. */
interface Saved {
  answer: Answer;
  seal: string;
}

/**
 * Remembers a run that found nothing to do, and repeats its answer while nothing that it read has changed.
 * Files are stamped before that run reads them, so whatever changes meanwhile breaks the seal.
 */
export class QuietMemo {
  private readonly root: string;
  private readonly path: string;
  private readonly today = new Date().toISOString().slice(0, 10);
  private readonly circumstances: string | undefined;
  private lake: { folder: string; stamp: string | undefined } | undefined;

  /** `program` is the file that holds Tarn's code. */
  constructor(
    directory: string,
    private readonly request: RunRequest,
    program = fileURLToPath(import.meta.url),
  ) {
    this.root = resolve(directory);
    const slot = hash([request.pipeline, request.select, process.env.TARN_TARGET]).slice(0, 16);
    this.path = statePath(this.root, 'quiet', `${slot}.json`);
    const files = stampFiles([program, ...definitionFiles(this.root), join(this.root, 'inbox')]);
    const variables = Object.entries(process.env).map(([name, value]) => `${name}=${value}`);
    this.circumstances = files && hash([files, request, process.version, variables.sort()]);
  }

  /** Records and announces a new run with the remembered outcome, if that still holds. */
  async repeat(onEvent: (event: RunEvent) => void): Promise<RunRecord | undefined> {
    const startedAt = new Date();
    const earlier = await this.recall();
    if (!earlier) return undefined;
    const log = await RunLog.create(this.root, runLabel(this.request, earlier.pipelines), startedAt);
    const run = asOf(earlier, log.id, startedAt);
    await log.save(run);
    await log.prune();
    onEvent({ type: 'run-started', run });
    for (const step of run.steps) onEvent({ type: 'step-changed', runId: run.id, step });
    onEvent({ type: 'run-finished', run });
    return run;
  }

  /** To be called before a run first reads the lake. One in S3 cannot be watched. */
  watchLake({ lake, storage }: Target): void {
    const isLocal = !storage.location && Object.keys(storage.layers ?? {}).length === 0;
    if (this.circumstances && isLocal) this.lake = { folder: lake, stamp: stampFiles([lake]) };
  }

  async keep(run: RunRecord, lifetime: Lifetime): Promise<void> {
    if (lifetime === 'none' || !this.lake?.stamp) return;
    const answer = { run, lakeFolder: this.lake.folder, ...(lifetime === 'today' && { day: this.today }) };
    const saved: Saved = { answer, seal: this.seal(answer, this.lake.stamp) };
    // Losing this costs only time.
    await writeState(this.path, saved).catch(() => undefined);
  }

  private async recall(): Promise<RunRecord | undefined> {
    const { answer, seal } = (this.circumstances && (await readState<Partial<Saved>>(this.path))) || {};
    if (typeof answer?.lakeFolder !== 'string' || (answer.day ?? this.today) !== this.today) return undefined;
    if (seal !== this.seal(answer, stampFiles([answer.lakeFolder]))) return undefined;
    // Whether to wait for another run or to refuse is for an ordinary run to decide.
    const claims = await Promise.all(answer.run.pipelines.map((name) => liveClaims(this.root, name)));
    return claims.flat().length === 0 ? answer.run : undefined;
  }

  private seal(answer: Answer, lakeStamp: string | undefined): string {
    return hash([this.circumstances, lakeStamp, answer]);
  }
}

function asOf(earlier: RunRecord, id: string, startedAt: Date): RunRecord {
  const time = startedAt.toISOString();
  const steps = earlier.steps.map((step) => ({
    ...step,
    startedAt: time,
    ms: 0,
    log: step.log.map((line) => ({ ...line, time })),
  }));
  return { ...earlier, id, startedAt: time, ms: Date.now() - startedAt.getTime(), steps };
}

function hash(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}
