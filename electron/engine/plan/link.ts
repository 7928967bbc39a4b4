import type { TableName } from '../table-name.ts';
import type { CompiledModel } from './compile-model.ts';
import type { Compiled } from './compile.ts';
import { fingerprint } from './fingerprint.ts';
import { sortTopologically } from './graph.ts';
import { mergeColumns, schemaChange, snapshotRule, writeMode } from './model-config.ts';
import { readsFiles } from './outside-reads.ts';
import type { ModelStep, Query } from './step.ts';

export interface Models {
  get(name: TableName): CompiledModel | undefined;
}

/**
 * Follows a query's references through ephemeral models, down to tables of the lake.
 * A view that is inlined stays among the inputs, since its version counts.
 */
export function linkQuery(
  { sql, template, references, dbt }: Compiled,
  models: Models,
  { inlinesViews = false } = {},
): Query {
  const kindOf = (name: TableName) => models.get(name)?.config.materialized;
  const ephemeral = (name: TableName) => {
    const model = models.get(name);
    const isView = inlinesViews && kindOf(name) === 'view' && model && !mustBeStored(model, models);
    return kindOf(name) === 'ephemeral' || isView ? model?.full : undefined;
  };
  const { order } = sortTopologically(references, (name) => ephemeral(name)?.references ?? []);
  const hooks = [...order.flatMap((name) => ephemeral(name)?.dbt?.hooks ?? []), ...(dbt?.hooks ?? [])];
  return {
    sql,
    ...(hooks.length > 0 && { hooks }),
    ...(template.file && { template }),
    inputs: order.filter((name) => kindOf(name) !== 'ephemeral'),
    ephemerals: order.flatMap((name) => {
      const body = ephemeral(name);
      return body ? [{ name, sql: body.sql, template: body.template }] : [];
    }),
  };
}

export function linkModel(model: CompiledModel, models: Models): Omit<ModelStep, 'needs'> {
  const { name, config, properties, full, incremental } = model;
  const query = linkQuery(full, models);
  const changedKeys = incremental?.config.changed_keys ?? config.changed_keys;
  const increment = incremental && {
    changedKeys: (typeof changedKeys === 'string' && changedKeys.trim()) || undefined,
    mergeColumns: mergeColumns(config),
    query: linkQuery(incremental, models),
    mode: writeMode(config),
    onSchemaChange: schemaChange(config),
  };
  const queries = increment ? [query, increment.query] : [query];
  const ephemerals = queries.flatMap((each) => each.ephemerals);
  const statements = [...queries, ...ephemerals].map(({ sql }) => sql);
  const withEphemerals = (read: Query['ephemerals']) => [
    model,
    ...read.flatMap((each) => models.get(each.name) ?? []),
  ];
  const changesOf = [...new Set([...full.changesOf, ...(incremental?.changesOf ?? [])])];
  const snapshot = snapshotRule(config);
  const history = historyOf(model, changesOf, withEphemerals(query.ephemerals));
  // The is_incremental() branch of a model that picks its own rows says which to take next, not what they are.
  const undated =
    history === 'derived'
      ? withEphemerals(ephemerals).flatMap((each) => each.undated)
      : withEphemerals(query.ephemerals).map((each) => each.undated[0]);
  const parts = withEphemerals(ephemerals).flatMap((each) => each.full.dbt ?? []);
  statements.push(
    ...queries.flatMap(({ hooks = [] }) => hooks.map(({ sql }) => sql)),
    ...parts.flatMap(({ day }) => day ?? []),
  );
  const shape = [config.partition_by, increment?.mode];
  return {
    kind: 'model',
    engine: 'duckdb',
    materialized:
      config.materialized === 'ephemeral' || mustBeStored(model, models) ? 'table' : config.materialized,
    snapshot,
    history,
    alwaysRebuilt: increment !== undefined && config.full_refresh === true,
    tags: config.tags,
    name,
    pipeline: model.pipeline,
    file: full.template.file,
    description: properties?.description,
    columnDescriptions: properties?.columnDescriptions ?? {},
    inputs: [...new Set(queries.flatMap((each) => each.inputs))],
    tests: [],
    query,
    increment,
    partitionBy: config.partition_by,
    iceberg: config.iceberg ?? undefined,
    changeDataFeed: config.change_data_feed ?? undefined,
    changesOf,
    definition: fingerprint([undated, ...shape]),
    code: fingerprint([withEphemerals(ephemerals).map(({ code }) => code), ...shape]),
    rendering: fingerprint(history === 'derived' ? statements : [statements, ...shape, snapshot]),
    readsFiles: statements.some(readsFiles),
  };
}

/** A view that needs what only its step's session has becomes a table. */
function mustBeStored({ config, full }: CompiledModel, models: Models): boolean {
  if (config.materialized !== 'view' || !full.dbt) return false;
  const parts = linkQuery(full, models).ephemerals.map(({ name }) => models.get(name)?.full);
  return [full, ...parts].some((part) => part?.dbt?.needsSession);
}

function historyOf(
  { config }: CompiledModel,
  changesOf: TableName[],
  parts: CompiledModel[],
): ModelStep['history'] {
  if (config.materialized === 'snapshot') return 'protected';
  if (config.materialized !== 'incremental') return 'derived';
  if (config.full_refresh === false) return 'protected';
  if (changesOf.length > 0) return 'derived';
  return parts.some(({ isWindowed }) => isWindowed) ? 'windowed' : 'accumulated';
}
