import { setTimeout as sleep } from 'node:timers/promises';
import { type Problem, TarnError, throwIfCancelled } from '../../errors.ts';

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 4000;

/** A fault that may pass by itself, such as a broker that is restarting. */
export class Outage extends TarnError {
  constructor({ message, hint }: Problem) {
    super('remote', message, { hint });
  }
}

/** Repeats `work` through an outage, for up to `patienceMs` from its first failure. */
export async function outlast<T>(
  work: () => Promise<T>,
  patienceMs: number,
  { signal, progress }: { signal?: AbortSignal; progress?: (message: string) => void },
): Promise<T> {
  let deadline: number | undefined;
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      deadline ??= Date.now() + patienceMs;
      if (!(error instanceof Outage) || Date.now() >= deadline) throw error;
      progress?.(`${error.message} Trying again (attempt ${attempt + 1})`);
      const wait = Math.min(FIRST_WAIT_MS * 2 ** (attempt - 1), LONGEST_WAIT_MS);
      await sleep(wait, undefined, { signal }).catch(() => throwIfCancelled(signal));
    }
  }
}
