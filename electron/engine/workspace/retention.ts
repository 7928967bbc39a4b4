import { z } from 'zod';
import { spanSchema } from '../duration.ts';

const ageSchema = spanSchema.refine((ms) => ms > 0, 'Rows must be kept for some time.');

const keepSchema = z.union([z.literal('forever').transform(() => Infinity), ageSchema], {
  error: 'Write a length of time such as 90d, or forever.',
});

const ruleSchema = z.union(
  [
    keepSchema.transform((keep) => ({ keep, column: undefined })),
    z.strictObject({
      keep: keepSchema,
      column: z
        .string()
        .optional()
        .describe('The date or timestamp that gives a row its age, if not _loaded_at.'),
    }),
  ],
  { error: 'Write a length of time such as 90d, forever, or { keep: 90d, column: NAME }.' },
);

export const workspaceRetentionSchema = z.strictObject({
  versions: spanSchema.optional().describe('How long a replaced version stays readable: 7d unless set.'),
});

export const retentionSchema = workspaceRetentionSchema.extend({
  bronze: ruleSchema.optional(),
  staging: ruleSchema.optional(),
  silver: ruleSchema.optional(),
  gold: ruleSchema.optional(),
  tables: z
    .record(z.string(), ruleSchema)
    .optional()
    .describe("Exceptions to a layer's rule, by schema.table."),
  may_shrink: z
    .array(z.string())
    .optional()
    .describe('Tables that are computed afresh from their inputs, and may lose what expires there.'),
});

export type Retention = z.output<typeof retentionSchema>;
export type RetentionRule = z.output<typeof ruleSchema>;

export function ruleFor(
  { tables, bronze, staging, silver, gold }: Retention,
  table: string,
): RetentionRule | undefined {
  const layer = Object.entries({ bronze, staging, silver, gold }).find(([name]) =>
    table.startsWith(`${name}.`),
  );
  return tables?.[table] ?? layer?.[1];
}
