import { posix } from 'node:path';
import { TarnError, type Place, type Problem } from '../../errors.ts';
import { isMapping } from '../../workspace/dbt/base-context.ts';
import type { ProjectFile } from '../../workspace/dbt/project-file.ts';
import { unsupported } from './context.ts';

export type Config = Record<string, unknown>;
export type Kind = 'models' | 'seeds' | 'snapshots';

const ADDED_UP = ['tags', 'pre_hook', 'post_hook'];
const MERGED = ['meta', 'column_types'];
/** Settings whose value is a mapping, which without a `+` would pass for a folder. */
const MAPPINGS = [
  ...MERGED,
  'pre_hook',
  'post_hook',
  'grants',
  'persist_docs',
  'docs',
  'contract',
  'quoting',
  'freshness',
  'snapshot_meta_column_names',
];

const COMMON = ['enabled', 'tags', 'full_refresh', 'iceberg'];
const PASSED: Record<Kind, string[]> = {
  models: [...COMMON, 'materialized', 'engine'],
  seeds: [...COMMON, 'column_types', 'delimiter'],
  snapshots: [
    ...COMMON,
    'materialized',
    'engine',
    'unique_key',
    'strategy',
    'updated_at',
    'check_cols',
    'hard_deletes',
    'invalidate_hard_deletes',
  ],
};
const INCREMENTAL = [
  'unique_key',
  'incremental_strategy',
  'on_schema_change',
  'merge_update_columns',
  'merge_exclude_columns',
];
/** Applied elsewhere, or of no consequence for any table. */
const QUIET = [
  ...INCREMENTAL,
  ...MERGED,
  ...ADDED_UP,
  'materialized',
  'schema',
  'target_schema',
  'alias',
  'sql_header',
  'docs',
  'persist_docs',
  'quoting',
  'quote_columns',
  'group',
  'access',
  'description',
  'event_time',
];
/** Leaving these out would give other rows. */
const REFUSED = [
  'incremental_predicates',
  'predicates',
  'snapshot_meta_column_names',
  'dbt_valid_to_current',
  'merge_clauses',
  'merge_update_condition',
  'merge_update_set_expressions',
  'merge_on_using_columns',
  'update_condition',
  'insert_condition',
];

const keyOf = (key: string) => key.replace(/^\+\s*/, '').replace(/^(pre|post)-hook$/, '$1_hook');

export function mergeConfigs(...layers: (Config | null | undefined)[]): Config {
  const merged = new Map<string, unknown>();
  for (const [written, value] of layers.flatMap((layer) => Object.entries(layer ?? {}))) {
    const key = keyOf(written);
    const earlier = merged.get(key);
    if (ADDED_UP.includes(key)) merged.set(key, [earlier ?? [], value ?? []].flat());
    else
      merged.set(
        key,
        MERGED.includes(key) && isMapping(earlier) && isMapping(value) ? { ...earlier, ...value } : value,
      );
  }
  return Object.fromEntries(merged);
}

/** The folders between one of the project's paths and a file in it. */
export function foldersOf({ file: projectFile, paths }: ProjectFile, file: string): string[] {
  const path = posix.relative(posix.dirname(projectFile), file);
  const within =
    Object.values(paths)
      .flat()
      .find((folder) => path.startsWith(`${folder}/`)) ?? '';
  return posix.relative(within, path).split('/').slice(0, -1);
}

/** The settings that dbt_project.yml gives to a node, from the top of a section down the node's path. */
export function folderConfig(
  { content, yaml }: ProjectFile,
  section: Kind | 'sources' | 'tests' | 'data_tests',
  path: string[],
  render: (value: unknown, place: Place) => unknown,
): Config {
  const layers: Config[] = [];
  const keys = [content.name, ...path];
  let level: unknown = content[section];
  for (let depth = 0; isMapping(level); level = level[keys[depth++] ?? '']) {
    const settings = Object.entries(level).filter(
      ([key, value]) =>
        key.startsWith('+') ||
        MAPPINGS.includes(keyOf(key)) ||
        (value !== null && !isMapping(value)) ||
        key === 'schema',
    );
    const place = (key: string) => yaml.placeOf([section, ...keys.slice(0, depth), key]);
    // A hook is rendered later, with its model.
    layers.push(
      Object.fromEntries(
        settings.map(([key, value]) => [
          key,
          /hook$|sql_header$/.test(key) ? value : render(value, place(key)),
        ]),
      ),
    );
  }
  return mergeConfigs(...layers);
}

/** A node's config in Tarn's terms, with dbt's defaults. */
export function translateConfig(kind: Kind, config: Config, warn: (problem: Problem) => void): Config {
  const given = Object.entries(config).filter(
    ([, value]) => value !== null && !(Array.isArray(value) && value.length === 0),
  );
  const materialized = kind === 'models' ? (config.materialized ?? 'view') : undefined;
  if (
    kind === 'models' &&
    !['view', 'table', 'incremental', 'ephemeral'].some((known) => known === materialized)
  ) {
    throw unsupported(
      `The materialization ${JSON.stringify(materialized)}`,
      'Choose view, table, incremental or ephemeral. "tarn sql --output" writes a table to a file.',
    );
  }
  if (config.incremental_strategy === 'microbatch')
    throw unsupported('The microbatch strategy', 'Use delete+insert, with a filter under is_incremental().');
  const passed = [...PASSED[kind], ...(materialized === 'incremental' ? INCREMENTAL : [])];
  for (const [key, value] of given.filter(([name]) => !passed.includes(name) && !QUIET.includes(name))) {
    if (REFUSED.includes(key))
      throw new TarnError('unsupported', `The config ${key} is not supported.`, {
        hint: 'Without it the rows would differ, so nothing was run.',
      });
    if (key === 'contract' && !(isMapping(value) && value.enforced)) continue;
    warn({
      message:
        key === 'contract'
          ? 'Contracts are not enforced.'
          : `The config ${key} is not supported, and has no effect.`,
    });
  }
  const result = Object.fromEntries(given.filter(([key]) => passed.includes(key)));
  if (kind !== 'models') return kind === 'snapshots' ? { ...result, materialized: 'snapshot' } : result;
  if (materialized !== 'incremental') return { ...result, materialized };
  // Without a key, each of dbt's strategies only inserts.
  const named = result.incremental_strategy === 'default' ? undefined : result.incremental_strategy;
  const strategy = result.unique_key ? (named ?? 'delete+insert') : 'append';
  const { merge_update_columns: _, merge_exclude_columns: __, ...unmerged } = result;
  return {
    on_schema_change: 'ignore',
    ...(strategy === 'merge' ? result : unmerged),
    incremental_strategy: strategy,
  };
}

/** Where dbt stores failing rows says nothing here: they are always kept with the run. */
export function testConfig(config: Config): Config {
  const quiet = [
    'store_failures',
    'store_failures_as',
    'schema',
    'database',
    'alias',
    'meta',
    'group',
    'docs',
    'description',
  ];
  return Object.fromEntries(
    Object.entries(config).filter(([key, value]) => !quiet.includes(key) && value !== null),
  );
}
