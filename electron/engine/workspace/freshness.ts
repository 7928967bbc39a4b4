import { z } from 'zod';
import { durationSchema } from '../duration.ts';

const PERIOD_SECONDS = { minute: 60, hour: 3600, day: 86_400 };

/** In seconds. */
const ageSchema = z
  .union([
    durationSchema.transform((ms) => ms / 1000),
    z
      .strictObject({ count: z.number().positive(), period: z.enum(['minute', 'hour', 'day']) })
      .transform(({ count, period }) => count * PERIOD_SECONDS[period]),
  ])
  .nullish();

export const freshnessShape = {
  freshness: z
    .strictObject({ warn_after: ageSchema, error_after: ageSchema, filter: z.string().nullish() })
    .nullish()
    .describe('How old the newest row may be: 12h, or {count: 12, period: hour}.'),
  loaded_at_field: z
    .string()
    .nullish()
    .describe('The column or expression that dates a row. Default: _loaded_at.'),
};

/** Freshness as a declaration of the built-in test, if any limit is set. */
export function freshnessTest({ freshness, loaded_at_field }: z.infer<z.ZodObject<typeof freshnessShape>>) {
  const { warn_after: warn, error_after: error, filter } = freshness ?? {};
  if (!warn && !error) return undefined;
  const seconds = Math.min(warn ?? Infinity, error ?? Infinity);
  const config = {
    fail_calc: 'coalesce(max(age_seconds), 0)',
    warn_if: `> ${seconds}`,
    ...(error ? { error_if: `> ${error}` } : { severity: 'warn' }),
    ...(filter && { where: filter }),
  };
  return { test: 'freshness', column: loaded_at_field ?? '_loaded_at', settings: { seconds, config } };
}
