import { cancelled, throwIfCancelled } from '../../errors.ts';

/** Dragging the scroll bar drops one page and asks for the next. The sort behind both must outlive that gap. */
const GRACE_MS = 500;

/** Work that is done once for all who ask, and is stopped when nobody waits for it any more. */
export class SharedTask<T> {
  private attempt?: { controller: AbortController; outcome: Promise<T> };
  private ended: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private timer?: NodeJS.Timeout;

  constructor(private readonly work: (signal: AbortSignal) => Promise<T>) {}

  async get(signal?: AbortSignal): Promise<T> {
    throwIfCancelled(signal);
    clearTimeout(this.timer);
    const { controller, outcome } = (this.attempt ??= this.start());
    let leave = () => {};
    const left = new Promise<never>((_, reject) => (leave = () => reject(cancelled())));
    signal?.addEventListener('abort', leave);
    this.waiting++;
    try {
      return await Promise.race([outcome, left]);
    } finally {
      signal?.removeEventListener('abort', leave);
      if (--this.waiting === 0 && signal?.aborted) {
        this.timer = setTimeout(() => controller.abort(), GRACE_MS).unref();
      }
    }
  }

  async stop(): Promise<void> {
    clearTimeout(this.timer);
    this.attempt?.controller.abort();
    await this.ended;
  }

  private start(): { controller: AbortController; outcome: Promise<T> } {
    const controller = new AbortController();
    const outcome = this.ended.then(() => this.work(controller.signal));
    let done = false;
    const forget = () => {
      if (!done && this.attempt?.outcome === outcome) this.attempt = undefined;
    };
    controller.signal.addEventListener('abort', forget);
    this.ended = outcome.then(() => (done = true), forget);
    return { controller, outcome };
  }
}
