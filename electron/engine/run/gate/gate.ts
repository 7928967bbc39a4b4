import { TarnError } from '../../errors.ts';
import type { View } from '../../lake/view.ts';
import type { StagedWrite } from '../../lake/write.ts';
import { fingerprint } from '../../plan/fingerprint.ts';
import { readsClock, readsFiles } from '../../plan/outside-reads.ts';
import type { PlannedTest, Step } from '../../plan/step.ts';
import { isView } from '../../query/pinned.ts';
import type { TableName } from '../../table-name.ts';
import { readState, statePath, writeState } from '../../workspace/state-directory.ts';
import { bindPinned, pinTables, type Pinned } from '../bind.ts';
import { compactPiledUp } from '../compact.ts';
import type { TestResult } from '../record/run-record.ts';
import { blocksCommit, runTest } from './run-test.ts';
import { sessionOn, type StepContext } from '../step-context.ts';

/** Test results, and a fingerprint of the tests and table versions that gave them. */
interface Verdict {
  subject: number;
  results: TestResult[];
}

/**
 * Runs a step's tests on its staged tables, and calls `commit` only if they allow it.
 */
export async function checkThenPublish(
  step: Step,
  context: StepContext,
  staged: ReadonlyMap<TableName, Pick<StagedWrite, 'scan' | 'engine'> | View>,
  commit: () => Promise<Pinned>,
): Promise<Pinned> {
  const { lakehouse } = context;
  const others = await pinTables(
    lakehouse.lake,
    testInputs(step).filter((name) => !staged.has(name)),
  );
  if (step.tests.length > 0) {
    context.report({ detail: 'testing' });
    const session = await sessionOn(step.engine, context);
    await bindPinned(session, lakehouse.lake, others);
    for (const [name, each] of staged) {
      if ('scan' in each) await session.defineView(name, await each.scan(session));
      else await bindPinned(session, lakehouse.lake, new Map([[name, each]]));
    }
  }
  const results: TestResult[] = [];
  for (const test of step.tests) results.push(await runKeeping(step, test, context));
  judge(results, context, `${step.name} was not published; readers keep its last version.`);

  context.report({ detail: 'committing' });
  const committed = await commit();
  await saveVerdict(step, context, new Map([...others, ...committed]), results);
  // A source that had to stay local has small files for DuckDB to join, though its tests ran on Spark.
  const [writer = step.engine] = [...staged.values()].flatMap(
    (each) => ('scan' in each && each.engine) || [],
  );
  await compactPiledUp(step, context, committed, writer);
  return committed;
}

/**
 * The tests of a step that had nothing to write. A pass stands until the test or a table that it reads changes.
 * Any other test runs again, so a warning is repeated, with its rows, for as long as it is true.
 */
export async function checkPublished(step: Step, context: StepContext): Promise<void> {
  if (step.tests.length === 0) return;
  const { root, lake } = context.lakehouse;
  const pinned = await pinTables(lake, testInputs(step));
  const saved = await readState<Verdict>(verdictPath(root, step.name));
  const earlier = saved?.subject === subjectOf(step, pinned) ? saved.results : [];
  const standing = step.tests.map((test, index) =>
    earlier[index]?.status === 'pass' && !looksOutside(test, pinned) ? earlier[index] : undefined,
  );
  const isDue = standing.includes(undefined);
  if (isDue) await bindPinned(await sessionOn(step.engine, context), lake, pinned);
  const results: TestResult[] = [];
  for (const [index, test] of step.tests.entries())
    results.push(standing[index] ?? (await runKeeping(step, test, context)));
  if (isDue) await saveVerdict(step, context, pinned, results);
  judge(results, context, `${step.name} itself is unchanged.`);
}

export function testInputs(step: Pick<Step, 'tests'>): TableName[] {
  return [...new Set(step.tests.flatMap((test) => test.inputs))];
}

async function runKeeping(step: Step, test: PlannedTest, context: StepContext): Promise<TestResult> {
  const { session, lakehouse, runId } = context;
  const keeper = { root: lakehouse.root, runId, session };
  return runTest(await sessionOn(step.engine, context), step.name, test, keeper);
}

/** Whether its verdict can change while the lake does not. */
function looksOutside(test: PlannedTest, pinned: Pinned): boolean {
  const queries = [test, ...test.ephemerals, ...[...pinned.values()].filter(isView)];
  return queries.some(({ sql }) => readsClock(sql) || readsFiles(sql));
}

function judge(results: TestResult[], context: StepContext, consequence: string): void {
  context.report({ tests: results });
  const failed = results.filter(blocksCommit).map(({ name }) => name);
  if (failed.length === 0) return;
  throw new TarnError(
    'invalid',
    `${failed.length === 1 ? 'A test' : `${failed.length} tests`} failed: ${failed.join(', ')}.`,
    {
      hint: consequence,
    },
  );
}

function subjectOf(step: Step, pinned: Pinned): number {
  const versions = [...pinned]
    .map(([name, each]) => `${name} ${each.id} ${isView(each) ? each.version : each.dataVersion}`)
    .sort();
  return fingerprint([versions, step.tests]);
}

async function saveVerdict(
  step: Step,
  context: StepContext,
  pinned: Pinned,
  results: TestResult[],
): Promise<void> {
  if (results.length === 0) return;
  const verdict: Verdict = { subject: subjectOf(step, pinned), results };
  // Losing this costs only a second run of the tests, which is no reason to fail a step that has committed.
  await writeState(verdictPath(context.lakehouse.root, step.name), verdict).catch(() => undefined);
}

function verdictPath(root: string, table: TableName): string {
  return statePath(root, 'tests', `${table}.json`);
}
