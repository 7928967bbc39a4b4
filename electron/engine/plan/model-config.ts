import { z } from 'zod';
import type { Write } from '../lake/write.ts';

const columnsSchema = z
  .union([z.string().transform((text) => text.split(',').map((name) => name.trim())), z.array(z.string())])
  .nullish()
  .transform((names) => names ?? []);

const SCHEMA_CHANGE = {
  append_new_columns: 'evolve',
  sync_all_columns: 'sync',
  fail: 'fail',
  ignore: 'ignore',
} as const satisfies Record<string, Write['onSchemaChange']>;

/** The keys of `config()`, under dbt's names. */
export const modelConfigSchema = z
  .strictObject({
    materialized: z.enum(['table', 'incremental', 'ephemeral']).default('table'),
    partition_by: columnsSchema,
    unique_key: columnsSchema,
    incremental_strategy: z.enum(['append', 'merge', 'delete+insert', 'insert_overwrite']).optional(),
    on_schema_change: z
      .enum(['append_new_columns', 'sync_all_columns', 'fail', 'ignore'])
      .default('append_new_columns'),
    meta: z.unknown().optional(),
  })
  .superRefine(({ incremental_strategy: strategy, unique_key, partition_by }, context) => {
    const lacks = (key: string) =>
      context.addIssue({
        code: 'custom',
        message: `The ${strategy} strategy needs ${key}.\nAdd ${key}=[...] to config().`,
      });
    if ((strategy === 'merge' || strategy === 'delete+insert') && unique_key.length === 0)
      lacks('unique_key');
    if (strategy === 'insert_overwrite' && partition_by.length === 0) lacks('partition_by');
  });

export type ModelConfig = z.infer<typeof modelConfigSchema>;

export function writeMode({ incremental_strategy, unique_key: key }: ModelConfig): Write['mode'] {
  switch (incremental_strategy ?? (key.length > 0 ? 'merge' : 'append')) {
    case 'append':
      return { kind: 'append' };
    case 'merge':
      return { kind: 'merge', key };
    case 'delete+insert':
      return { kind: 'replace', key };
    case 'insert_overwrite':
      return { kind: 'overwrite-partitions' };
  }
}

export function schemaChange(config: ModelConfig): NonNullable<Write['onSchemaChange']> {
  return SCHEMA_CHANGE[config.on_schema_change];
}
