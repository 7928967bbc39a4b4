import { formatAgo, formatTime } from '../../format/time.ts';
import { useNow } from '../../hooks/use-now.ts';

export function TimeAgo({ time }: { time: string | number }) {
  return (
    <time dateTime={new Date(time).toISOString()} title={formatTime(time)}>
      {formatAgo(time, useNow(20_000))}
    </time>
  );
}
