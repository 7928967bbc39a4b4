import type { TableName } from '../table-name.ts';
import type { CompiledModel } from './compile-model.ts';
import type { Compiled } from './compile.ts';
import { fingerprint } from './fingerprint.ts';
import { sortTopologically } from './graph.ts';
import { schemaChange, writeMode } from './model-config.ts';
import type { ModelStep, Query } from './step.ts';

export type Models = ReadonlyMap<TableName, CompiledModel>;

const FILE_ACCESS = /\b(read_\w+|glob|parquet_scan)\s*\(|\b(from|join)\s+'[^']+\.\w+'/i;

/** Follows a query's references through ephemeral models, down to tables of the lake. */
export function linkQuery({ sql, template, references }: Compiled, models: Models): Query {
  const ephemeral = (name: TableName) => {
    const model = models.get(name);
    return model?.config.materialized === 'ephemeral' ? model.full : undefined;
  };
  const { order } = sortTopologically(references, (name) => ephemeral(name)?.references ?? []);
  return {
    sql,
    ...(template.file && { template }),
    inputs: order.filter((name) => !ephemeral(name)),
    ephemerals: order.flatMap((name) => {
      const body = ephemeral(name);
      return body ? [{ name, sql: body.sql, template: body.template }] : [];
    }),
  };
}

export function linkModel(model: CompiledModel, models: Models): Omit<ModelStep, 'needs'> {
  const { name, config, properties, full, incremental } = model;
  const query = linkQuery(full, models);
  const increment = incremental && {
    query: linkQuery(incremental, models),
    mode: writeMode(config),
    onSchemaChange: schemaChange(config),
  };
  const queries = increment ? [query, increment.query] : [query];
  const ephemerals = queries.flatMap((each) => each.ephemerals);
  const statements = [...queries, ...ephemerals].map(({ sql }) => sql);
  const undated = [model, ...ephemerals.map((each) => models.get(each.name))].flatMap(
    (each) => each?.undated ?? [],
  );
  return {
    kind: 'model',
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
    changesOf: [...new Set([...full.changesOf, ...(incremental?.changesOf ?? [])])],
    definition: fingerprint([undated, config.partition_by, increment?.mode]),
    rendering: fingerprint(statements),
    readsFiles: statements.some((sql) => FILE_ACCESS.test(sql)),
  };
}
