const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

const day = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium' });
const moment = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'medium' });

export function formatDuration(ms: number): string {
  if (ms < 999.5) return `${Math.max(0, Math.round(ms))} ms`;
  if (ms < 59_950) return `${(ms / 1000).toFixed(1)} s`;
  const seconds = Math.round(ms / 1000);
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  const minutes = Math.round(seconds / 60);
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** `3 Mar 2025, 14:05:09`, in this computer's time zone. */
export function formatTime(time: string | number): string {
  return moment.format(new Date(time));
}

/** `5 min ago`, and the date once that is over a week. */
export function formatAgo(time: string | number, now: number): string {
  const age = now - new Date(time).getTime();
  if (age < MINUTE) return 'just now';
  if (age < HOUR) return `${Math.floor(age / MINUTE)} min ago`;
  if (age < DAY) return `${Math.floor(age / HOUR)} h ago`;
  if (age < 7 * DAY) return `${Math.floor(age / DAY)} d ago`;
  return day.format(new Date(time));
}

/** `in 5 min`, for a time that is coming. */
export function formatUntil(time: string | number, now: number): string {
  const wait = new Date(time).getTime() - now;
  if (wait < MINUTE) return 'in under a minute';
  if (wait < HOUR) return `in ${Math.floor(wait / MINUTE)} min`;
  return wait < 2 * DAY ? `in ${Math.floor(wait / HOUR)} h` : `in ${Math.floor(wait / DAY)} d`;
}
