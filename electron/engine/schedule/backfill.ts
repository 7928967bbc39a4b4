import { addDays, DAY_MS } from '../days.ts';
import { TarnError } from '../errors.ts';
import { requireDate, type RunRequest } from '../run/prepare.ts';
import type { RunRecord } from '../run/record/run-record.ts';
import { runPipelines, type RunOptions } from '../run/run.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';

const MOST_DAYS = 3660;

export interface BackfillRequest extends Omit<RunRequest, 'date' | 'trigger'> {
  from: string;
  to: string;
}

/** Every date of a range, both ends included. */
export function datesOf({ from, to }: Pick<BackfillRequest, 'from' | 'to'>): string[] {
  const [first, last] = [Date.parse(requireDate(from)), Date.parse(requireDate(to))];
  const length = (last - first) / DAY_MS + 1;
  if (length < 1) throw new TarnError('usage', `The range ends on ${to}, before it starts on ${from}.`);
  if (length > MOST_DAYS) {
    throw new TarnError('usage', `The range has ${length} days, and a backfill takes ${MOST_DAYS} at most.`);
  }
  return Array.from({ length }, (_, day) => addDays(from, day));
}

/** One run for each date, oldest first. It stops at a run that does not succeed, since later dates may build on it. */
export async function backfill(
  lakehouse: Lakehouse,
  { from, to, ...request }: BackfillRequest,
  options: RunOptions = {},
): Promise<RunRecord[]> {
  const runs: RunRecord[] = [];
  for (const date of datesOf({ from, to })) {
    const isFirst = runs.length === 0;
    const dated: RunRequest = {
      ...request,
      date,
      // A full refresh on every date would leave only the last one's rows.
      fullRefresh: isFirst && request.fullRefresh,
      trigger: { kind: 'backfill', from, to },
    };
    const run = await runPipelines(lakehouse, dated, { ...options, unattended: !isFirst });
    runs.push(run);
    if (run.status !== 'success') break;
  }
  return runs;
}
