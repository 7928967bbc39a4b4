import type { Clock } from '../clock.ts';
import { formatDuration } from '../duration.ts';
import { TarnError } from '../errors.ts';

/** Runs `work` with a signal that is also aborted once the limit, if there is one, has passed. */
export async function withinLimit<T>(
  limit: number | undefined,
  { clock, signal }: { clock: Clock; signal?: AbortSignal },
  work: (signal: AbortSignal | undefined) => Promise<T>,
): Promise<T> {
  if (limit === undefined) return work(signal);
  const [expiry, ended] = [new AbortController(), new AbortController()];
  const tooLong = new TarnError(
    'timeout',
    `The step was stopped at its time limit of ${formatDuration(limit)}.`,
    {
      hint: 'Make it quicker, or raise step_timeout in pipeline.yml.',
    },
  );
  void clock.sleep(limit, ended.signal).then(() => ended.signal.aborted || expiry.abort(tooLong));
  try {
    return await work(signal ? AbortSignal.any([signal, expiry.signal]) : expiry.signal);
  } catch (error) {
    // Whatever was interrupted may report that as a cancel.
    throw expiry.signal.aborted && !signal?.aborted ? tooLong : error;
  } finally {
    ended.abort();
  }
}
