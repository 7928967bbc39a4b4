import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { TarnError, throwIfCancelled } from '../../../errors.ts';
import { packageRoot } from '../../../package-root.ts';
import { count, LIMITS, tooLarge } from './limits.ts';
import type { Reply, Result, Task } from './worker.ts';

const IDLE_MILLISECONDS = 5000;

/** Reads workbooks one at a time, in a thread that lasts while there is work and then gives its memory back. */
export class WorkbookThread {
  private worker: Worker | undefined;
  private idle: NodeJS.Timeout | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly limits = LIMITS) {}

  async run<T extends Task>(task: T, signal: AbortSignal | undefined): Promise<Result<T['name']>> {
    const before = this.queue;
    const reply = turnAfter(before, signal).then(() => this.send(task, signal));
    this.queue = Promise.allSettled([before, reply]).then(() => undefined);
    const outcome = await reply;
    if ('result' in outcome) return outcome.result as Result<T['name']>;
    const { code, message, ...details } = outcome.failure;
    if (!outcome.systemCode) throw new TarnError(code, message, details);
    throw Object.assign(new Error(message), { code: outcome.systemCode, syscall: 'read' });
  }

  private async send(task: Task, signal: AbortSignal | undefined): Promise<Reply> {
    throwIfCancelled(signal);
    clearTimeout(this.idle);
    const worker = (this.worker ??= this.start());
    worker.ref();
    try {
      worker.postMessage({ task, limits: this.limits });
      const [reply] = (await once(worker, 'message', { signal })) as [Reply];
      worker.unref();
      this.idle = setTimeout(() => void this.stop(), IDLE_MILLISECONDS).unref();
      return reply;
    } catch (error) {
      await this.stop();
      throwIfCancelled(signal);
      if (!(error instanceof Error && 'code' in error && error.code === 'ERR_WORKER_OUT_OF_MEMORY'))
        throw error;
      throw tooLarge(
        `Reading it takes more than ${count(this.limits.heapMegabytes)} MB of memory, which is the limit.`,
      );
    }
  }

  private start(): Worker {
    const worker = new Worker(join(packageRoot(), 'dist', 'electron', 'spreadsheet-worker.js'), {
      resourceLimits: { maxOldGenerationSizeMb: this.limits.heapMegabytes },
      execArgv: [],
    });
    // `send` reports a failure during a task. One between tasks only costs the thread.
    return worker.on('error', () => {
      if (this.worker === worker) this.worker = undefined;
    });
  }

  private async stop(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }
}

/** Resolves when the earlier work is done, or as soon as the signal aborts. */
function turnAfter(earlier: Promise<unknown>, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const go = () => {
      signal?.removeEventListener('abort', go);
      resolve();
    };
    signal?.addEventListener('abort', go);
    if (signal?.aborted) go();
    else void earlier.then(go);
  });
}

/** One for the whole process, so that the memory limit holds however many loads run at once. */
export const workbookThread = new WorkbookThread();
