const whole = new Intl.NumberFormat('en-US');
const compact = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });
const BYTE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

/** `12,345`, or with a noun that takes an s, `12,345 rows`. */
export function formatCount(count: number, noun?: string): string {
  return noun ? `${whole.format(count)} ${noun}${count === 1 ? '' : 's'}` : whole.format(count);
}

/** `12.3K`, for narrow places; exact below ten thousand. */
export function formatCompact(count: number): string {
  return (Math.abs(count) < 10_000 ? whole : compact).format(count);
}

export function formatBytes(bytes: number): string {
  let size = bytes;
  let unit = 0;
  for (; size >= 999.5 && unit < BYTE_UNITS.length - 1; unit++) size /= 1000;
  return `${Number(size.toPrecision(3))} ${BYTE_UNITS[unit]}`;
}
