import { z } from 'zod';

const UNIT_MS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };
const DURATION = /^(\d+(?:\.\d+)?) ?(ms|s|m|h|d)$/;
const RULE = 'Write a duration as a number and a unit (ms, s, m, h or d), such as 90s, 5m or 1h.';

/** Node fires a timer of more than 24.8 days at once. */
const LONGEST_MS = 24 * UNIT_MS.d;

/** Text such as `90s`, `5m` or `1h`, read as milliseconds. */
export const spanSchema = z
  .string(RULE)
  .regex(DURATION, RULE)
  .transform((text) => {
    const unit = Object.entries(UNIT_MS).find(([name]) => name === DURATION.exec(text)?.[2]);
    return Math.round(Number.parseFloat(text) * (unit?.[1] ?? 1));
  })
  .refine((ms) => ms <= 36_500 * UNIT_MS.d, 'A length of time may be 36500d at most.');

/** A span that is safe to give to a timer. */
export const durationSchema = spanSchema.refine((ms) => ms <= LONGEST_MS, 'A duration may be 24d at most.');

/** Milliseconds in the largest unit that states them exactly, as a user would write them. */
export function formatDuration(ms: number): string {
  const [name, size] = Object.entries(UNIT_MS).find(([, each]) => ms >= each && ms % each === 0) ?? [
    's',
    1000,
  ];
  return `${ms / size}${name}`;
}
