export const DAY_MS = 86_400_000;

/** The date in UTC, as YYYY-MM-DD, of a time in epoch milliseconds. */
export function utcDate(time: number): string {
  return new Date(time).toISOString().slice(0, 10);
}

export function addDays(date: string, count: number): string {
  return utcDate(Date.parse(date) + count * DAY_MS);
}
