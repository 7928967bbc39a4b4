import type { Run, RunStep } from '../../api/types.ts';
import { formatDuration } from '../../format/time.ts';
import { useNow } from '../../hooks/use-now.ts';

/** How long a run or step took, counting up while it runs. Empty for a step that never started. */
export function Elapsed({ of: { status, startedAt, ms } }: { of: Run | RunStep }) {
  if (status === 'running' && startedAt) return <Stopwatch startedAt={startedAt} />;
  return status === 'waiting' || status === 'skipped' ? null : formatDuration(ms);
}

function Stopwatch({ startedAt }: { startedAt: string }) {
  return formatDuration(useNow(100) - Date.parse(startedAt));
}
