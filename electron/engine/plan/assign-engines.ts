import type { Engine } from '../engines.ts';
import { collectProblems, TarnError, type Problem } from '../errors.ts';
import { readsInbox } from '../sources/source-config.ts';
import type { TableName } from '../table-name.ts';
import type { Catalog } from './catalog.ts';
import type { CompiledTest } from './compile-test.ts';
import { reachable } from './graph.ts';
import type { Models } from './link.ts';
import { readsFiles } from './outside-reads.ts';
import { SparkRendering } from './spark-rendering.ts';
import type { PlannedTest, Query, Step } from './step.ts';

interface Planned {
  catalog: Catalog;
  models: Models;
  writerOf: ReadonlyMap<TableName, Step>;
  origins: ReadonlyMap<PlannedTest, CompiledTest>;
  problemsOf: (pipeline: string) => Problem[];
}

/**
 * Moves to Spark the steps that are meant for it, and renders their SQL again. They arrive planned for DuckDB,
 * and keep those fingerprints, so that a change of engine alone rebuilds nothing.
 */
export function assignEngines(steps: readonly Step[], asked: Engine | undefined, planned: Planned): void {
  const spark = new SparkRendering(planned.models);
  for (const step of steps) {
    const declared = planned.catalog.tables.get(step.name);
    const own =
      declared?.kind === 'source' ? declared.source.engine : planned.models.get(step.name)?.config.engine;
    const usual = asked ?? declared?.pipeline.engine;
    if (own === 'duckdb') {
      if (usual === 'spark') step.staysLocal = 'its settings say engine: duckdb';
    } else if ((asked ?? own ?? usual) === 'spark') {
      collectProblems(planned.problemsOf(step.pipeline), () => moveToSpark(step, spark, planned));
    }
  }
}

function moveToSpark(step: Step, spark: SparkRendering, planned: Planned): void {
  const { models, origins } = planned;
  const model = step.kind === 'model' ? spark.model(step) : undefined;
  const tests = step.tests.map((test): PlannedTest => {
    const origin = origins.get(test);
    return origin ? { ...test, ...spark.test(origin) } : test;
  });
  step.staysLocal = [
    ...[model?.query, model?.increment?.query].map((query) => query && obstacle('it', query, models)),
    ...tests.map((test) => obstacle(`its test ${test.name}`, test, models)),
  ].find(Boolean);
  if (step.staysLocal) return;

  for (const query of [model?.query, model?.increment?.query]) if (query) checkInputs(step, query, planned);
  step.engine = 'spark';
  step.tests = tests;
  step.staysLocal = localInput(step);
  // The lake's readers run a view's stored SQL on DuckDB.
  if (step.kind === 'model' && step.materialized !== 'view') Object.assign(step, model);
  awaitInputs(step, [...step.inputs, ...tests.flatMap(({ inputs }) => inputs)], planned);
}

/** Why DuckDB loads a table whose tests then run on Spark, if that shows without looking at any file. */
function localInput(step: Step): string | undefined {
  if (step.kind === 'seed') return 'a seed is a file of the workspace';
  if (step.kind !== 'source') return undefined;
  if (!readsInbox(step.config)) return 'HTTP and Kafka are read on this machine';
  return step.config.keep === 'cells' ? 'the cells of a spreadsheet are read on this machine' : undefined;
}

/** Why only DuckDB can run a query, if that shows without asking Spark. */
function obstacle(subject: string, query: Query, models: Models): string | undefined {
  const local = query.ephemerals.find(({ name }) => models.get(name)?.config.engine === 'duckdb');
  if (local) return `${subject} reads ${local.name}, which is not stored and says engine: duckdb`;
  if ([query, ...query.ephemerals].some(({ sql }) => readsFiles(sql)))
    return `${subject} reads files by path`;
  return query.hooks?.length ? `${subject} needs hooks, which run in DuckDB` : undefined;
}

/** A Spark branch may name tables that the DuckDB branch does not, and those have not been checked. */
function checkInputs(
  { name: reader, file, inputs }: Step,
  query: Query,
  { catalog, writerOf }: Planned,
): void {
  const refuse = (what: string) =>
    new TarnError('invalid', `On Spark ${reader} reads ${what}.`, {
      file,
      hint: 'Remove the ref from its Spark branch.',
    });
  for (const name of query.inputs.filter((input) => !inputs.includes(input))) {
    const writer = writerOf.get(name);
    if (name === reader) throw refuse('itself');
    if (!writer && catalog.tables.has(name)) throw refuse(`${name}, which is disabled or does not compile`);
    if (writer && builtFrom(writer.name, writerOf).has(reader))
      throw refuse(`${name}, which is built from it`);
  }
}

function builtFrom(name: TableName, writerOf: Planned['writerOf']): Set<TableName> {
  return reachable([name], (each) => writerOf.get(each)?.needs ?? []);
}

/** What only a test's Spark branch reads, and is built later, is read as published. */
function awaitInputs(step: Step, inputs: TableName[], { writerOf }: Planned): void {
  const written = inputs.flatMap((input) => writerOf.get(input)?.name ?? []);
  const isNew = (name: TableName) => name !== step.name && !step.needs.includes(name);
  step.needs.push(
    ...new Set(written.filter((name) => isNew(name) && !builtFrom(name, writerOf).has(step.name))),
  );
}
