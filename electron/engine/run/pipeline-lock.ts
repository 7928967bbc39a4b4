import { randomUUID } from 'node:crypto';
import { rm, stat, utimes } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemCode, TarnError, throwIfCancelled } from '../errors.ts';
import { readState, statePath, writeState } from '../workspace/state-directory.ts';
import { listEntries } from '../workspace/text-file.ts';

// One run of a pipeline at a time. This is a courtesy: the lake's commits stay right without it.
// Each contender writes a claim of its own and then looks for others, so no claim is ever taken over.

export interface Claim {
  runId: string;
  pid: number;
  host: string;
  /** A micro-batch: others wait for it instead of failing. */
  isBrief?: boolean;
}

/** Short, because a claim looks abandoned from the computer's waking until its next beat. */
const HEARTBEAT_MS = 1000;
const WAIT_MS = 250;
const BRIEF_WAIT_MS = 50;
/** Frees a claim whose process id has been reused, or that was made on another machine. */
const ABANDONED_AFTER_MS = 60_000;
const ATTEMPTS = 4;

/** Claimed like a pipeline, by work outside a run that needs a table's old files to stay, or removes them. */
export function oldFilesOf(table: string): string {
  return `${table}.files`;
}

export class PipelineBusy extends TarnError {
  constructor(pipeline: string, { runId, pid, host }: Claim) {
    super('conflict', `The pipeline ${pipeline} is already running: ${runId}, process ${pid} on ${host}.`, {
      hint: 'Wait for that run to end, or cancel it.',
    });
  }
}

/** Claims the pipelines, or names the run that holds one. Resolves to the function that releases them. */
export async function lockPipelines(
  root: string,
  pipelines: readonly string[],
  runId: string,
  { isBrief, signal }: { isBrief?: boolean; signal?: AbortSignal } = {},
): Promise<() => Promise<void>> {
  const own = `${randomUUID()}.json`;
  const paths = pipelines.map((pipeline) => statePath(root, 'locks', pipeline, own));
  const withdraw = () => Promise.all(paths.map((path) => rm(path, { force: true })));
  const claim: Claim = { runId, pid: process.pid, host: hostname(), isBrief };
  const beat = () =>
    paths.forEach((path) => void utimes(path, new Date(), new Date()).catch(() => undefined));
  const heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
  const release = async () => {
    clearInterval(heartbeat);
    await withdraw();
  };

  /** A brief claim is waited out with this one in place, so that the next micro-batch cannot come first. */
  const refusal = async (): Promise<PipelineBusy | undefined> => {
    for (;;) {
      const rivals = await Promise.all(pipelines.map((pipeline) => liveClaims(root, pipeline, own)));
      for (const [index, claims] of rivals.entries()) {
        const holder = claims.find((rival) => isBrief || !rival.isBrief);
        if (holder) return new PipelineBusy(pipelines[index] ?? '', holder);
      }
      if (rivals.flat().length === 0) return undefined;
      throwIfCancelled(signal);
      await sleep(BRIEF_WAIT_MS);
    }
  };

  try {
    for (let attempt = 1; ; attempt++) {
      await Promise.all(paths.map((path) => writeState(path, claim)));
      const busy = await refusal();
      if (!busy) return release;
      if (attempt === ATTEMPTS) throw busy;
      await withdraw();
      // Two that start together each see the other; an uneven pause lets one of them win.
      await sleep(10 + Math.random() * 60);
    }
  } catch (error) {
    await release();
    throw error;
  }
}

/** Resolves once no run holds any of the pipelines. Another may still claim one first. */
export async function untilFree(
  root: string,
  pipelines: readonly string[],
  signal?: AbortSignal,
): Promise<void> {
  for (;;) {
    throwIfCancelled(signal);
    const claims = await Promise.all(pipelines.map((pipeline) => liveClaims(root, pipeline)));
    if (claims.flat().length === 0) return;
    await sleep(WAIT_MS);
  }
}

export async function liveClaims(root: string, pipeline: string, except?: string): Promise<Claim[]> {
  const directory = statePath(root, 'locks', pipeline);
  const claims: Claim[] = [];
  for (const { name } of await listEntries(directory)) {
    if (name === except) continue;
    const path = join(directory, name);
    const [claim, file] = await Promise.all([readState<Claim>(path), stat(path).catch(() => undefined)]);
    if (!claim || !file) continue;
    if (hasEnded(claim)) await rm(path, { force: true }).catch(() => undefined);
    else if (Date.now() - file.mtimeMs < ABANDONED_AFTER_MS) claims.push(claim);
  }
  return claims;
}

function hasEnded({ pid, host }: Claim): boolean {
  if (host !== hostname()) return false;
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return systemCode(error) === 'ESRCH';
  }
}
