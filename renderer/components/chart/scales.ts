export interface Scale {
  domain: [number, number];
  ticks: number[];
  format: (value: number) => string;
  isLog?: boolean;
}

export function extent(values: (number | null | undefined)[]): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (typeof value === 'number') [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low <= high ? [low, high] : [0, 1];
}

/** About `count` round ticks. `'round'` widens the domain to the ticks around it; `'tight'` keeps it. */
export function numberScale([min, max]: [number, number], count: number, ends: 'round' | 'tight'): Scale {
  const isFlat = max - min <= Math.abs(max) * 1e-12;
  const pad = isFlat ? Math.abs(max) / 10 || 1 : 0;
  const [low, high] = [min === 0 ? 0 : min - pad, max + pad];
  const step = roundStep((high - low) / Math.max(count, 1));
  const [first, last] =
    ends === 'round'
      ? [Math.floor(low / step + 1e-9), Math.ceil(high / step - 1e-9)]
      : [Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)];
  const ticks = Array.from({ length: last - first + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(15)),
  );
  return {
    domain: ends === 'round' ? extent(ticks) : [low, high],
    ticks,
    format: tickFormat(Math.max(Math.abs(low), Math.abs(high))),
  };
}

/** For values above zero. Ticks fall on 1, 2 and 5 times a power of ten, or on the powers alone when those are many. */
export function logScale([min, max]: [number, number], count: number): Scale {
  const decades = Math.log10(max / min);
  // Within a decade such ticks are too few, and evenly spaced ones do not crowd.
  if (decades < 1) return { ...numberScale([min / 1.02, max * 1.02], count, 'tight'), isLog: true };
  const stride = Math.ceil(decades / Math.max(count, 1));
  const multiples = decades * 3 <= count + 1 ? [1, 2, 5] : [1];
  const first = Math.floor(Math.log10(min));
  const candidates = Array.from({ length: Math.ceil(decades / stride) + 2 }, (_, i) =>
    multiples.map((multiple) => Number(`${multiple}e${first + i * stride}`)),
  ).flat();
  const ticks = candidates.slice(
    Math.max(
      0,
      candidates.findLastIndex((tick) => tick <= min),
    ),
    candidates.findIndex((tick) => tick >= max) + 1,
  );
  return { domain: extent(ticks), ticks, format: (tick) => tickFormat(tick)(tick), isLog: true };
}

function tickFormat(largest: number): (value: number) => string {
  const formatter = new Intl.NumberFormat('en-US', {
    notation: largest >= 1e15 || largest < 1e-5 ? 'scientific' : largest >= 1e4 ? 'compact' : 'standard',
    maximumSignificantDigits: 15,
    useGrouping: false,
    signDisplay: 'negative',
  });
  return (value) => formatter.format(value);
}

function roundStep(rough: number): number {
  const power = 10 ** Math.floor(Math.log10(rough));
  const ratio = rough / power;
  return power * (ratio > 7 ? 10 : ratio > 3.2 ? 5 : ratio > 1.4 ? 2 : 1);
}

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const MONTH = 30.44 * DAY;
const CLOCK_STEPS = [
  ...[1, 5, 15, 30].flatMap((n) => [n * SECOND, n * MINUTE]),
  ...[1, 3, 6, 12].map((n) => n * HOUR),
  ...[1, 2, 7, 14].map((n) => n * DAY),
].sort((a, b) => a - b);

function utc(options: Intl.DateTimeFormatOptions): (time: number) => string {
  const formatter = new Intl.DateTimeFormat('en-US', { ...options, timeZone: 'UTC', hourCycle: 'h23' });
  return (time) => formatter.format(time);
}

/** At most about `count` ticks on UTC calendar boundaries. Dates get no tick inside a day. */
export function timeScale([min, max]: [number, number], count: number, kind: 'date' | 'timestamp'): Scale {
  const domain: [number, number] = min === max ? [min - DAY, max + DAY] : [min, max];
  const [low, high] = domain;
  const rough = Math.max((high - low) / Math.max(count, 1), kind === 'date' ? DAY : 0);
  const step = CLOCK_STEPS.find((candidate) => candidate >= rough);
  const ticks: number[] = [];
  if (step) {
    for (let time = Math.ceil(low / step) * step; time <= high; time += step) ticks.push(time);
    const monthName = utc({ month: 'short' });
    // The day comes first, as everywhere else in the workbench.
    const day = (time: number) => `${new Date(time).getUTCDate()} ${monthName(time)}`;
    const clock = utc({ hour: '2-digit', minute: '2-digit', second: step < MINUTE ? '2-digit' : undefined });
    return { domain, ticks, format: (time) => (time % DAY === 0 ? day : clock)(time) };
  }
  const months = [1, 2, 3, 6, 12].find((n) => n * MONTH >= rough) ?? 12 * Math.ceil(rough / MONTH / 12);
  const cursor = new Date(low);
  cursor.setUTCMonth(0, 1);
  cursor.setUTCHours(0, 0, 0, 0);
  for (; cursor.getTime() <= high; cursor.setUTCMonth(cursor.getUTCMonth() + months)) {
    if (cursor.getTime() >= low) ticks.push(cursor.getTime());
  }
  return { domain, ticks, format: utc({ year: 'numeric', month: months < 12 ? 'short' : undefined }) };
}
