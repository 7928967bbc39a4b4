import { z } from 'zod';
import { ENGINES } from '../engines.ts';
import type { Write } from '../lake/write.ts';
import type { Increment, SnapshotRule } from './step.ts';

const columnsSchema = z
  .union([
    z
      .string()
      .transform((text) => (text.includes('(') ? [text] : text.split(',')).map((name) => name.trim())),
    z.array(z.string()),
  ])
  .nullish()
  .transform((names) => names ?? []);

export const tagsSchema = z
  .union([z.string().transform((tag) => [tag]), z.array(z.string())])
  .nullish()
  .transform((tags) => tags ?? []);

/** Later layers override earlier ones, but tags add up, as in dbt. */
export function layerConfigs(...layers: (Record<string, unknown> | undefined)[]): Record<string, unknown> {
  const entries = layers.flatMap((layer) => Object.entries(layer ?? {}));
  return { ...Object.fromEntries(entries), tags: layers.flatMap((layer) => layer?.tags ?? []) };
}

const SCHEMA_CHANGE = {
  append_new_columns: 'evolve',
  sync_all_columns: 'sync',
  fail: 'fail',
  ignore: 'ignore',
} as const satisfies Record<string, Write['onSchemaChange']>;

/** The keys of `config()`, under dbt's names. */
export const modelConfigSchema = z
  .strictObject({
    materialized: z.enum(['table', 'view', 'incremental', 'ephemeral', 'snapshot']).default('table'),
    engine: z.enum(ENGINES).nullish(),
    partition_by: columnsSchema,
    unique_key: columnsSchema,
    incremental_strategy: z.enum(['append', 'merge', 'delete+insert', 'insert_overwrite']).optional(),
    on_schema_change: z
      .enum(['append_new_columns', 'sync_all_columns', 'fail', 'ignore'])
      .default('append_new_columns'),
    enabled: z.boolean().default(true),
    tags: tagsSchema,
    full_refresh: z.boolean().nullish(),
    change_data_feed: z.boolean().nullish(),
    iceberg: z.boolean().nullish(),
    changed_keys: z.string().trim().nullish(),
    merge_update_columns: columnsSchema,
    merge_exclude_columns: columnsSchema,
    incremental_predicates: z
      .never({
        error:
          'This is not supported.\nRemove it: a merge already rewrites only the files that hold its keys.',
      })
      .optional(),
    strategy: z.enum(['timestamp', 'check']).optional(),
    updated_at: z.string().nullish(),
    check_cols: columnsSchema,
    hard_deletes: z.enum(['ignore', 'invalidate', 'new_record']).optional(),
    invalidate_hard_deletes: z.boolean().optional(),
    // Whoever loads the file has already named the table by these.
    schema: z.string().nullish(),
    target_schema: z.string().nullish(),
    meta: z.unknown().optional(),
  })
  .superRefine((config, context) => {
    const { incremental_strategy: strategy, materialized } = config;
    const refuse = (message: string) => context.addIssue({ code: 'custom', message });
    const lacks = (subject: string, key: string) =>
      refuse(`${subject} needs ${key}.\nAdd ${key}=... to config().`);
    const hasKey = config.unique_key.length > 0;
    if ((strategy === 'merge' || strategy === 'delete+insert') && !hasKey)
      lacks(`The ${strategy} strategy`, 'unique_key');
    if (strategy === 'insert_overwrite' && config.partition_by.length === 0)
      lacks(`The ${strategy} strategy`, 'partition_by');
    if (config.changed_keys && strategy !== 'delete+insert')
      refuse("changed_keys needs incremental_strategy='delete+insert'.");
    const columnLists = [config.merge_update_columns, config.merge_exclude_columns].filter(
      ({ length }) => length > 0,
    );
    if (columnLists.length > 1) refuse('Give merge_update_columns or merge_exclude_columns, not both.');
    if (columnLists.length > 0 && !(hasKey && (strategy ?? 'merge') === 'merge')) {
      refuse('merge_update_columns and merge_exclude_columns need the merge strategy and a unique_key.');
    }
    if (materialized !== 'snapshot') {
      if (config.strategy) refuse('Only a snapshot has a strategy.\nDid you mean incremental_strategy?');
      return;
    }
    if (!hasKey) lacks('A snapshot', 'unique_key');
    if (!config.strategy) lacks('A snapshot', 'strategy');
    if (config.strategy === 'timestamp' && !config.updated_at) lacks('The timestamp strategy', 'updated_at');
    if (config.strategy === 'check' && config.check_cols.length === 0)
      lacks('The check strategy', 'check_cols');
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

export function mergeColumns(config: ModelConfig): Increment['mergeColumns'] {
  if (config.merge_update_columns.length > 0) return { kind: 'only', names: config.merge_update_columns };
  return config.merge_exclude_columns.length > 0
    ? { kind: 'except', names: config.merge_exclude_columns }
    : undefined;
}

export function snapshotRule(config: ModelConfig): SnapshotRule | undefined {
  if (config.materialized !== 'snapshot') return undefined;
  const checked = config.check_cols.join() === 'all' ? 'all' : config.check_cols;
  return {
    key: config.unique_key,
    compare: config.strategy === 'timestamp' ? 'timestamp' : checked,
    updatedAt: config.updated_at ?? undefined,
    hardDeletes: config.hard_deletes ?? (config.invalidate_hard_deletes ? 'invalidate' : 'ignore'),
  };
}
