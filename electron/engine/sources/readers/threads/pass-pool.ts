import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { throwIfCancelled } from '../../../errors.ts';
import { packageRoot } from '../../../package-root.ts';
import { type Input, type Output, type PassName, perform } from './passes.ts';
import type { Reply, Request } from './worker.ts';

/** Less than this is read in the time that a thread takes to start. */
export const WORTH_A_THREAD = 16 << 20;

/** Past this many, the disk is the limit. */
const MAX_THREADS = 4;
const IDLE_MILLISECONDS = 2000;

/** Shares passes over large files between this thread and workers. A lone file starts no worker. */
export class PassPool {
  /** This thread is taken first. */
  private readonly free: (PassThread | 'here')[];
  private readonly waiting: ((lane: PassThread | 'here') => void)[] = [];

  constructor(threads = Math.min(availableParallelism(), MAX_THREADS)) {
    this.free = ['here', ...Array.from({ length: threads - 1 }, () => new PassThread())];
  }

  async run<Name extends PassName>(
    name: Name,
    input: Input<Name>,
    bytes: number,
    signal: AbortSignal | undefined,
  ): Promise<Output<Name>> {
    if (bytes < WORTH_A_THREAD) return perform(name, input, signal);
    const lane =
      this.free.shift() ?? (await new Promise<PassThread | 'here'>((resolve) => this.waiting.push(resolve)));
    try {
      throwIfCancelled(signal);
      const reply = lane === 'here' ? [] : await lane.send({ name, input }, signal);
      // An error loses its class and code on the way from a worker, so a pass that failed there is repeated here.
      return reply.length > 0 ? (reply[0] as Output<Name>) : await perform(name, input, signal);
    } finally {
      const next = this.waiting.shift();
      if (next) next(lane);
      else if (lane === 'here') this.free.unshift(lane);
      else this.free.push(lane);
    }
  }
}

/** A worker that lasts while there is work. */
export class PassThread {
  private worker: Worker | undefined;
  private idle: NodeJS.Timeout | undefined;

  async send(request: Request, signal: AbortSignal | undefined): Promise<Reply> {
    clearTimeout(this.idle);
    const worker = (this.worker ??= new Worker(join(packageRoot(), 'dist', 'electron', 'pass-worker.js'), {
      execArgv: [],
    }).on('error', () => this.stop()));
    // Asked rather than terminated, so that it has closed its files by the time the caller removes them.
    const cancel = () => worker.postMessage('cancel' satisfies Request);
    signal?.addEventListener('abort', cancel);
    worker.ref();
    try {
      worker.postMessage(request);
      const [reply] = (await once(worker, 'message').catch(() => [[]])) as [Reply];
      return reply;
    } finally {
      signal?.removeEventListener('abort', cancel);
      worker.unref();
      this.idle = setTimeout(() => this.stop(), IDLE_MILLISECONDS).unref();
    }
  }

  private stop(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}

export const passPool = new PassPool();
