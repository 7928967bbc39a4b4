import type { Engine } from '../engines.ts';
import { collectProblems, TarnError, type Problem } from '../errors.ts';
import { suggest } from '../suggest.ts';
import type { TableName } from '../table-name.ts';
import { resolveParams } from '../workspace/params.ts';
import type { Pipeline } from '../workspace/pipeline.ts';
import type { ModelProperties, TableProperties } from '../workspace/properties.ts';
import type { Catalog } from './catalog.ts';
import { compileModel, type CompiledModel } from './compile-model.ts';
import { compileGenericTest, compileSingularTest, type CompiledTest } from './compile-test.ts';
import type { PipelineScope } from './compile.ts';
import type { ResolvedPipeline } from './dbt/resolve.ts';
import { builtInMacros } from './generic-tests.ts';
import { parseMacros, type Macro } from './macros.ts';

export interface PlanOptions {
  params?: Record<string, unknown>;
  /** The run date, as `yyyy-mm-dd`. */
  date?: string;
  scheduled?: boolean;
  /** Overrides the engines that the workspace's files choose. */
  engine?: Engine;
  environment?: PipelineScope['environment'];
}

export function pipelineScope(
  pipeline: ResolvedPipeline,
  catalog: Catalog,
  options: PlanOptions,
  problems: Problem[],
): PipelineScope {
  const file = `${pipeline.directory}/pipeline.yml`;
  const params = collectProblems(problems, () => resolveParams(pipeline.params, options.params ?? {}), {
    file,
  });
  return {
    pipeline: pipeline.name,
    engine: 'duckdb',
    catalog,
    macros: macroLibrary(pipeline, problems, pipeline.dialect?.macros),
    dialect: pipeline.dialect,
    params: params ?? new Map(pipeline.params.map((param) => [param.name, param.default])),
    environment: options.environment ?? process.env,
    date: options.date,
    scheduled: options.scheduled,
    paramsRead: new Set(),
  };
}

/** Renders every model and test of a pipeline. Whatever fails is left out and added to `problems`. */
export function compilePipeline(
  pipeline: Pipeline,
  scope: PipelineScope,
  problems: Problem[],
): { models: CompiledModel[]; tests: CompiledTest[] } {
  const attempt = <T>(work: () => T): T[] => collectProblems(problems, () => [work()]) ?? [];
  const properties = propertiesByTable(pipeline, scope.catalog, problems);
  const declared = [...scope.catalog.tables.values()].filter((table) => table.pipeline === pipeline);
  const described: [TableName, TableProperties][] = [
    ...pipeline.sources.map((source): [TableName, TableProperties] => [source.name, source.properties]),
    ...properties,
  ];
  return {
    models: declared.flatMap((table) =>
      table.kind === 'model'
        ? attempt(() => compileModel(table.name, table.model, properties.get(table.name), scope))
        : [],
    ),
    tests: [
      ...described.flatMap(([table, { tests }]) =>
        tests.flatMap((test) => attempt(() => compileGenericTest(table, test, scope))),
      ),
      ...pipeline.tests.flatMap((template) => attempt(() => compileSingularTest(template, scope))),
    ],
  };
}

export function macroLibrary(
  pipeline: Pipeline,
  problems: Problem[],
  more: Macro[] = [],
): Map<string, Macro> {
  const own = new Map<string, Macro>();
  for (const macro of pipeline.macros.flatMap(
    (file) => collectProblems(problems, () => parseMacros(file)) ?? [],
  )) {
    const earlier = own.get(macro.name);
    if (earlier) {
      const message = `The macro ${macro.name} is also defined at ${earlier.file}:${earlier.line}.`;
      problems.push({ file: macro.file, line: macro.line, message, hint: 'Rename one of the two.' });
    }
    own.set(macro.name, earlier ?? macro);
  }
  return new Map([...[...builtInMacros, ...more].map((macro) => [macro.name, macro] as const), ...own]);
}

function propertiesByTable(
  pipeline: Pipeline,
  catalog: Catalog,
  problems: Problem[],
): Map<TableName, ModelProperties> {
  const byTable = new Map<TableName, ModelProperties>();
  for (const properties of pipeline.properties) {
    const add = () => {
      const table = describedTable(properties, pipeline, catalog);
      const earlier = byTable.get(table)?.place;
      if (earlier) {
        throw new TarnError('invalid', `${table} is also described at ${earlier.file}:${earlier.line}.`, {
          hint: 'Merge the two entries.',
        });
      }
      byTable.set(table, properties);
    };
    collectProblems(problems, add, properties.place);
  }
  return byTable;
}

/** Where two schemas have a model of one name, a YAML file describes the one in its own folder. */
export function describedTable(
  { name, place }: ModelProperties,
  pipeline: Pipeline,
  catalog: Catalog,
): TableName {
  const [folder = ''] = place.file?.slice(`${pipeline.directory}/models/`.length).split('/') ?? [];
  const neighbour = catalog.tables.get(`${folder}.${name}`.toLowerCase() as TableName);
  if (neighbour?.pipeline === pipeline) return neighbour.name;
  const table = catalog.ref(name, pipeline.name, pipeline.name);
  if (['model', 'seed'].includes(catalog.tables.get(table)?.kind ?? '')) return table;
  throw new TarnError('invalid', `${table} is a source, not a model.`, {
    hint:
      suggest(
        name,
        pipeline.models.map((model) => model.name),
      ) ?? 'Describe it in pipeline.yml.',
  });
}
