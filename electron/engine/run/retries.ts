import type { Clock } from '../clock.ts';
import { formatDuration } from '../duration.ts';
import { throwIfCancelled, toFailure, type Failure } from '../errors.ts';
import type { Step } from '../plan/step.ts';
import type { Orchestration } from '../workspace/orchestration.ts';
import type { RunProgress } from './record/run-progress.ts';
import type { StepRecord } from './record/run-record.ts';
import type { StepOutcome } from './step-context.ts';
import type { StandAside } from './walk.ts';

/** DuckDB's kinds of error that come from the machine, and not from the SQL or the rows. */
const PASSING_QUERY_ERROR = /^(IO|HTTP|Out of Memory|Connection|Network) Error/;

/** Whether the same step could succeed later, with no edit. A failed test or a syntax error cannot. */
function mayPass({ code, message }: Failure): boolean {
  if (code === 'query') return PASSING_QUERY_ERROR.test(message);
  return !['usage', 'invalid', 'not-found', 'unsupported', 'cancelled'].includes(code);
}

interface Attempts {
  retries: Orchestration['retries'];
  progress: RunProgress;
  clock: Clock;
  signal: AbortSignal | undefined;
  standAside: StandAside;
}

/** Tries a step until it succeeds, fails for good or is cancelled. Resolves to how it ended. */
export async function withRetries(
  step: Step,
  { retries, progress, clock, signal, standAside }: Attempts,
  work: () => Promise<StepOutcome>,
): Promise<Partial<StepRecord>> {
  const started = performance.now();
  const startedAt = new Date().toISOString();
  const elapsed = () => Math.round(performance.now() - started);
  const { count = 0, delay = 0 } = retries ?? {};
  for (let attempt = 1; ; attempt++) {
    try {
      throwIfCancelled(signal);
      const fresh = { detail: undefined, error: undefined, tests: [], warnings: [] };
      progress.update(step.name, { ...fresh, status: 'running', startedAt, attempt });
      return { detail: undefined, ...(await work()), ms: elapsed() };
    } catch (cause) {
      const failure = toFailure(cause);
      if (failure.code === 'cancelled') return { status: 'skipped', detail: 'cancelled', ms: elapsed() };
      const error = { ...failure, file: failure.file ?? step.file };
      if (attempt > count || !mayPass(error))
        return { status: 'failed', detail: undefined, error, ms: elapsed() };
      const detail = `attempt ${attempt} of ${count + 1} failed; trying again in ${formatDuration(delay)}`;
      progress.update(step.name, { error, detail });
      await standAside(() => clock.sleep(delay, signal));
    }
  }
}
