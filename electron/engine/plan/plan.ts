import { collectProblems, type Problem } from '../errors.ts';
import { routesOf } from '../sources/files/routing.ts';
import { splitTableName, type TableName } from '../table-name.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { assignEngines } from './assign-engines.ts';
import { attachTest } from './attach-tests.ts';
import { Catalog, knownAs, rejectsTable } from './catalog.ts';
import { placeOfWord, type CompiledModel } from './compile-model.ts';
import { compilePipeline, pipelineScope, type PlanOptions } from './compile-pipeline.ts';
import type { CompiledTest } from './compile-test.ts';
import type { PipelineScope } from './compile.ts';
import { resolveDbtProjects } from './dbt/resolve.ts';
import { sortTopologically } from './graph.ts';
import { planHttp } from './http-requests.ts';
import { idleOptionWarnings } from './idle-options.ts';
import { planKafka } from './kafka-input.ts';
import { linkModel, linkQuery } from './link.ts';
import { planSeeds } from './seeds.ts';
import { outputsOf, type PlannedTest, type Query, type SourceStep, type Step } from './step.ts';

export interface Plan {
  /** Each after the steps that it needs. */
  steps: Step[];
  /** Models that are no step, because nothing of them is stored. */
  ephemerals: { name: TableName; pipeline: string; query: Query }[];
  /** Every fault found, each once. A pipeline with one cannot run; the others can. */
  problems: Problem[];
  pipelines: Record<string, { problems: Problem[]; warnings: Problem[]; paramsRead: string[] }>;
}

/** Turns a workspace's files into steps. It reads neither the disk nor the lake, and throws nothing for a user's mistake. */
export function planWorkspace(workspace: Workspace, options: PlanOptions = {}): Plan {
  const problems = new Map(workspace.pipelines.map((pipeline) => [pipeline.name, [...pipeline.problems]]));
  const problemsOf = (pipeline: string) => problems.get(pipeline) ?? [];
  const pipelines = resolveDbtProjects(workspace.pipelines, options, problemsOf);
  const catalog = new Catalog(pipelines, problemsOf);

  const compiled = pipelines.map((pipeline) => {
    const scope = pipelineScope(pipeline, catalog, options, problemsOf(pipeline.name));
    // What follows from a file that could not be read (unknown sources, params or models) would only bury it.
    const sink = pipeline.problems.length > 0 ? [] : problemsOf(pipeline.name);
    return { scope, ...compilePipeline(pipeline, scope, sink) };
  });
  const declared = compiled.flatMap((each) => each.models);
  const models = new Map(declared.filter(({ config }) => config.enabled).map((model) => [model.name, model]));
  const seeds = planSeeds(catalog, problemsOf);
  const disabled = new Set([
    ...declared.filter(({ config }) => !config.enabled).map(({ name }) => name),
    ...seeds.filter(({ enabled }) => !enabled).map(({ step }) => step.name),
  ]);
  checkReferences(models, disabled, problemsOf);

  const steps: Step[] = [
    ...compiled.flatMap(({ scope }) => sourceSteps(scope, workspace.settings, problemsOf(scope.pipeline))),
    ...seeds.filter(({ enabled }) => enabled).map(({ step }) => step),
    ...[...models.values()]
      .filter((model) => model.config.materialized !== 'ephemeral')
      .map((model) => ({ ...linkModel(model, models), needs: [] })),
  ];
  const writerOf = new Map(steps.flatMap((step) => outputsOf(step).map((table) => [table, step])));
  for (const step of steps) {
    const { retention } = workspace.pipelines.find(({ name }) => name === step.pipeline) ?? {};
    if (step.kind === 'model' && retention?.may_shrink?.includes(step.name)) step.mayShrink = true;
    step.knownAs = knownAs(catalog.tables.get(step.name));
    step.needs = [...new Set(step.inputs.map((input) => writerOf.get(input)?.name ?? input))];
  }
  const origins = new Map<PlannedTest, CompiledTest>();
  for (const test of compiled.flatMap((each) => each.tests)) {
    if (test.compiled.references.some((name) => disabled.has(name))) continue;
    const attached = collectProblems(problemsOf(test.pipeline), () => attachTest(test, models, writerOf));
    if (attached) origins.set(attached, test);
  }
  assignEngines(steps, options.engine, { catalog, models, writerOf, origins, problemsOf });

  const { order } = sortTopologically(inLayerOrder(steps), (name) => writerOf.get(name)?.needs ?? []);
  return {
    steps: order.flatMap((name) => writerOf.get(name) ?? []),
    ephemerals: [...models.values()]
      .filter((model) => model.config.materialized === 'ephemeral')
      .map(({ name, pipeline, full }) => ({ name, pipeline, query: linkQuery(full, models) })),
    problems: distinct([...problems.values()].flat()),
    pipelines: Object.fromEntries(
      compiled.map(({ scope }) => [
        scope.pipeline,
        {
          problems: distinct(problemsOf(scope.pipeline)),
          warnings: [
            ...(scope.dialect?.warnings() ?? []),
            ...[...models.values()]
              .filter(({ pipeline }) => pipeline === scope.pipeline)
              .flatMap(idleOptionWarnings),
          ],
          paramsRead: [...scope.paramsRead, ...(scope.dialect?.varsRead ?? [])],
        },
      ]),
    ),
  };
}

function sourceSteps(
  scope: PipelineScope,
  { connections }: Workspace['settings'],
  problems: Problem[],
): SourceStep[] {
  return [...scope.catalog.tables.values()].flatMap((table) => {
    if (table.kind !== 'source' || table.pipeline.name !== scope.pipeline) return [];
    const { name, config, properties } = table.source;
    const { description, columnDescriptions, place } = properties;
    const step = {
      name,
      pipeline: table.pipeline.name,
      file: place.file ?? '',
      description,
      columnDescriptions,
      http: collectProblems(problems, () => config.http && planHttp(config.http, place, scope)),
      kafka: collectProblems(
        problems,
        () => config.kafka && planKafka(config.kafka, connections, place, scope),
      ),
      routes: routesOf(table.pipeline.sources),
      inbox: table.pipeline.inbox,
      tags: [],
      engine: 'duckdb' as const,
    };
    return [
      { ...step, kind: 'source', config, rejects: rejectsTable(name), inputs: [], needs: [], tests: [] },
    ];
  });
}

function checkReferences(
  models: ReadonlyMap<TableName, CompiledModel>,
  disabled: ReadonlySet<TableName>,
  problemsOf: (pipeline: string) => Problem[],
): void {
  const references = new Map([...models.values()].map((model) => [model.name, referencesOf(model)]));
  for (const cycle of sortTopologically(models.keys(), (name) => references.get(name) ?? []).cycles) {
    const members = cycle.flatMap((name) => models.get(name) ?? []);
    const [first, second] = members;
    if (!first || !second) continue;
    const problem = {
      ...placeOfWord(first.full.template, splitTableName(second.name).table),
      message: `These models read each other in a cycle: ${cycle.join(' -> ')}.`,
      hint:
        first === second
          ? 'An incremental model reads its own table as {{ this }}.'
          : 'Remove one of the refs.',
    };
    for (const member of members) problemsOf(member.pipeline).push(problem);
  }
  for (const { name: reader, full, incremental, pipeline } of models.values()) {
    for (const name of references.get(reader)?.filter((each) => disabled.has(each)) ?? []) {
      problemsOf(pipeline).push({
        ...placeOfWord(full.template, splitTableName(name).table),
        message: `${reader} reads ${name}, which is disabled.`,
        hint: 'Enable it, or disable this model too.',
      });
    }
    for (const name of [...full.changesOf, ...(incremental?.changesOf ?? [])]) {
      const materialized = models.get(name)?.config.materialized;
      if (materialized !== 'ephemeral' && materialized !== 'view') continue;
      problemsOf(pipeline).push({
        ...placeOfWord(full.template, 'changes('),
        message: `${name} is ${materialized === 'view' ? 'a view' : materialized}, so it has no versions for changes() to compare.`,
        hint: 'Make it a table.',
      });
    }
  }
}

function referencesOf({ full, incremental }: CompiledModel): TableName[] {
  return [...new Set([...full.references, ...(incremental?.references ?? [])])];
}

const LAYER_DEPTH: Record<string, number> = { bronze: 0, staging: 1, silver: 2 };

/** Pipeline by pipeline and from bronze to gold, as far as the graph leaves a choice. */
function inLayerOrder(steps: readonly Step[]): TableName[] {
  const depth = ({ name }: Step) => LAYER_DEPTH[splitTableName(name).schema] ?? 3;
  return steps
    .toSorted((a, b) => a.pipeline.localeCompare(b.pipeline) || depth(a) - depth(b))
    .map(({ name }) => name);
}

function distinct(problems: readonly Problem[]): Problem[] {
  return [...new Map(problems.map((problem) => [JSON.stringify(problem), problem])).values()];
}
