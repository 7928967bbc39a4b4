import { setTimeout as sleep } from 'node:timers/promises';

/** Time as the scheduler and the runner see it, so that tests can pass days in an instant. */
export interface Clock {
  /** Milliseconds since 1970. It leaps when the computer wakes, and may be set back. */
  now(): number;
  /** Resolves after `ms`, or as soon as `signal` is aborted. It never rejects. */
  sleep(ms: number, signal?: AbortSignal): Promise<void>;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  sleep: (ms, signal) => sleep(ms, undefined, { signal }).catch(() => undefined),
};
