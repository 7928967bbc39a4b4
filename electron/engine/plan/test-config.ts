import { z } from 'zod';
import { tagsSchema } from './model-config.ts';

const conditionSchema = z.string().default('!= 0');

/** A test's config, under dbt's names. */
export const testConfigSchema = z.strictObject({
  severity: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['error', 'warn']))
    .default('error'),
  where: z.string().nullish(),
  /** The ends of SQL conditions on `fail_calc`, such as `> 10`. */
  warn_if: conditionSchema,
  error_if: conditionSchema,
  fail_calc: z.string().default('count(*)'),
  limit: z.int().positive().nullish(),
  enabled: z.boolean().default(true),
  tags: tagsSchema,
  store_failures: z.boolean().nullish(),
  meta: z.unknown().optional(),
});

export type TestConfig = z.infer<typeof testConfigSchema>;

/** dbt lets config stand loose among a test's arguments. */
export function splitConfig(settings: Record<string, unknown>) {
  const having = (isConfig: boolean) =>
    Object.fromEntries(
      Object.entries(settings).filter(([key]) => Object.hasOwn(testConfigSchema.shape, key) === isConfig),
    );
  return { config: having(true), others: having(false) };
}
