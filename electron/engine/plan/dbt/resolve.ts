import { randomUUID } from 'node:crypto';
import { posix } from 'node:path';
import { collectProblems, type Problem } from '../../errors.ts';
import { suggest } from '../../suggest.ts';
import { splitTableName, type TableName } from '../../table-name.ts';
import { parseValue, renderYaml } from '../../workspace/dbt/base-context.ts';
import { fault, fromPlain, str, toPlain, type Value } from '../../workspace/dbt/jinja/values.ts';
import type { DbtProject } from '../../workspace/dbt/project.ts';
import { resolveParams } from '../../workspace/params.ts';
import type { ModelFile, Pipeline } from '../../workspace/pipeline.ts';
import type { TableProperties } from '../../workspace/properties.ts';
import { Catalog } from '../catalog.ts';
import { macroLibrary, type PlanOptions } from '../compile-pipeline.ts';
import type { PipelineScope } from '../compile.ts';
import { dbtMacros } from './built-in-macros.ts';
import { DbtCompiler } from './compiler.ts';
import { mergeConfigs } from './config.ts';
import { templateContext, type ProjectContext } from './context.ts';
import { atPlace, entryConfig, parse, readNodes, type Node } from './nodes.ts';
import { describe, docBlocks, folderTestConfig, readEntries, type Reader } from './properties.ts';
import { readSource, sourceKey } from './sources.ts';

export interface ResolvedPipeline extends Pipeline {
  dialect?: NonNullable<PipelineScope['dialect']>;
}

/** Gives each dbt project the models, seeds and properties that its files declare. Other pipelines pass through. */
export function resolveDbtProjects(
  pipelines: readonly ResolvedPipeline[],
  options: PlanOptions,
  problemsOf: (pipeline: string) => Problem[],
): ResolvedPipeline[] {
  if (!pipelines.some(({ dbt }) => dbt)) return [...pipelines];
  const others = new Catalog(pipelines, () => []);
  return pipelines.map((pipeline) =>
    pipeline.dbt && !pipeline.dialect
      ? resolve(pipeline, pipeline.dbt, options, others, problemsOf(pipeline.name))
      : pipeline,
  );
}

function resolve(
  pipeline: Pipeline,
  dbt: DbtProject,
  options: PlanOptions,
  others: Catalog,
  problems: Problem[],
): ResolvedPipeline {
  const project: ProjectContext = {
    dbt,
    engine: 'duckdb',
    macros: macroLibrary(pipeline, [], dbtMacros),
    vars: varsOf(pipeline, dbt, options.params ?? {}),
    varsRead: new Set(),
    environment: options.environment ?? process.env,
    date: options.date,
    invocation: { id: randomUUID(), time: Date.now() },
  };
  const reader = readerOf(project, problems);
  const { warnings } = reader;
  const entries = readEntries(reader);
  const { nodes, disabled } = readNodes(project, reader, entries);
  const compiler = new DbtCompiler(project, reader, nodes, disabled, others);
  const isOff = (name: string) => disabled.has(name) && !nodes.some((node) => node.name === name);

  const properties = new Map<TableName, TableProperties>();
  for (const { entry, table } of nodes) {
    const described = entry && collectProblems(problems, () => describe(entry, reader));
    if (described) properties.set(table, described);
  }
  const tests = pipeline.tests.flatMap((template) => {
    const { name } = posix.parse(template.file);
    const entry = entries.find(({ section, content }) => section === 'tests' && content.name === name);
    const outer =
      collectProblems(problems, () =>
        mergeConfigs(folderTestConfig(reader, template.file, name), entry && entryConfig(entry, reader)),
      ) ?? {};
    compiler.testConfigs.set(template.file, outer);
    const { config, refs, sources, problem } = parse(template, project, outer);
    if (config.enabled === false || refs.some(isOff)) return [];
    if (problem || refs.length + sources.length > 0) return { template, sources };
    warnings.push({
      file: template.file,
      message: 'This test is not run, because it reads no model or source.',
    });
    return [];
  });

  compiler.readRunHooks();
  const sourceModels: ModelFile[] = [];
  for (const entry of entries.filter(({ section }) => section === 'sources')) {
    const key = sourceKey(entry);
    const readers = nodes.filter(({ sources }) => sources.includes(key));
    const isTested = tests.some(({ sources }) => sources.includes(key));
    // As in dbt, a source that nothing reads need not exist.
    const isRead = isTested || readers.length > 0;
    const source = collectProblems(
      isRead ? problems : warnings,
      () =>
        readSource(entry, reader, {
          isOwn: (table) => nodes.some((node) => node.table === table),
          isInLake: (table) => others.tables.has(table),
          isMadeByHook: (table) => compiler.startHooks.some(({ qualified }) => qualified === table),
        }),
      entry.place,
    );
    if (!source) continue;
    compiler.sources.set(key, source);
    const earlier = properties.get(source.table);
    properties.set(source.table, {
      ...source.properties,
      ...earlier,
      tests: [...(earlier?.tests ?? []), ...source.properties.tests],
    });
    if (!source.template) continue;
    // A test guards a step, so a source that tests read has to be one.
    const isStep = isTested || source.properties.tests.length > 0 || readers.some(isEphemeral);
    const { schema, table: name } = splitTableName(source.table);
    sourceModels.push({
      ...atPlace(entry.place, source.template),
      schema,
      name,
      knownAs: [key],
      baseConfig: { materialized: isStep ? 'view' : 'ephemeral' },
    });
  }
  for (const node of nodes) compiler.readNodeHooks(node);

  const toFile = (node: Node): ModelFile => {
    const { schema, table: name } = splitTableName(node.table);
    const isUnguarded =
      isEphemeral(node) &&
      node.refs.length + node.sources.length === 0 &&
      properties.get(node.table)?.tests.length;
    const baseConfig = { ...node.baseConfig, ...(isUnguarded && { materialized: 'view' }) };
    return {
      file: node.file,
      text: node.text,
      schema,
      name,
      baseConfig,
      knownAs: [node.name, ...node.folders, [...node.folders, node.name].join('.')],
    };
  };
  const readsDisabled = (settings: unknown) =>
    [...JSON.stringify(settings).matchAll(/ref\(\W+(\w+)/g)].some(([, name = '']) => isOff(name));
  return {
    ...pipeline,
    models: [...sourceModels, ...nodes.filter(({ kind }) => kind !== 'seeds').map(toFile)],
    seeds: nodes.filter(({ kind }) => kind === 'seeds').map(toFile),
    properties: [...properties].map(([name, each]) => ({
      ...each,
      name,
      config: {},
      tests: each.tests.filter(({ settings }) => !readsDisabled(settings)),
    })),
    tests: tests.map(({ template }) => template),
    dialect: {
      macros: dbtMacros,
      compile: (...call) => compiler.compile(...call),
      varsRead: project.varsRead,
      warnings: () => summarize([...warnings, ...compiler.unusedHooks()]),
    },
  };
}

function isEphemeral({ baseConfig }: Node): boolean {
  return baseConfig.materialized === 'ephemeral';
}

/** A run's value is read as YAML, as `--vars` is, unless a default says which type it has. */
function varsOf(
  { params }: Pipeline,
  { vars }: DbtProject,
  given: Record<string, unknown>,
): Map<string, Value> {
  const all = new Map(vars);
  for (const [name, value] of collectProblems([], () => resolveParams(params, given)) ?? []) {
    if (JSON.stringify(value) === JSON.stringify(toPlain(vars.get(name))) && vars.has(name)) continue;
    const isUntyped =
      typeof value === 'string' && !params.some((param) => param.name === name && param.default !== null);
    all.set(
      name,
      isUntyped ? untyped(value) : fromPlain(value, typeof vars.get(name) === 'number' ? 'float' : 'int'),
    );
  }
  return all;
}

function untyped(text: string): Value {
  try {
    return /^([[{].*|true|false|-?(0|[1-9]\d*)(\.\d+)?)$/is.test(text) ? parseValue(text) : text;
  } catch {
    return text;
  }
}

function readerOf(project: ProjectContext, problems: Problem[]): Reader {
  const docs = docBlocks(project.dbt);
  const doc = (names: Value[]) => {
    const name = str(names.at(-1));
    const text = docs.get(name);
    if (text === undefined) throw fault(`There is no docs block "${name}".`, suggest(name, docs.keys()));
    return text;
  };
  const refuse = () => {
    throw fault('A table cannot be named here.');
  };
  const context = templateContext(project, { execute: true, ref: refuse, source: refuse, values: { doc } });
  return {
    dbt: project.dbt,
    render: (value, place) => renderYaml(value, context, place),
    problems,
    warnings: [...project.dbt.warnings],
  };
}

/** A setting on a folder would otherwise warn once for each of its models. */
function summarize(warnings: Problem[]): Problem[] {
  return warnings.flatMap((warning) => {
    const same = warnings.filter(({ message }) => message === warning.message);
    if (same[0] !== warning) return [];
    const elsewhere = [...new Set(same.map(({ file }) => file))].slice(1);
    const more = elsewhere.length > 3 ? ` and ${elsewhere.length - 3} more` : '';
    return elsewhere.length === 0
      ? warning
      : { ...warning, message: `${warning.message} Also in ${elsewhere.slice(0, 3).join(', ')}${more}.` };
  });
}
