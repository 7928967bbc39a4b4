import type { Clock } from '../../electron/engine/clock.ts';

/** A clock that moves only when it is set. */
export class FakeClock implements Clock {
  private time: number;
  private readonly sleepers = new Map<() => void, number>();

  constructor(start: string) {
    this.time = Date.parse(start);
  }

  /** How long each sleeper still has to wait. */
  get waits(): number[] {
    return [...this.sleepers.values()].map((until) => until - this.time);
  }

  now(): number {
    return this.time;
  }

  sleep(ms: number, signal?: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        this.sleepers.delete(wake);
        resolve();
      };
      this.sleepers.set(wake, this.time + ms);
      signal?.addEventListener('abort', wake);
      if (signal?.aborted || ms === 0) wake();
    });
  }

  set(time: string): void {
    this.advance(Date.parse(time) - this.time);
  }

  advance(ms: number): void {
    this.time += ms;
    for (const [wake, until] of this.sleepers) if (until <= this.time) wake();
  }
}
