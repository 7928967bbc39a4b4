import type { Session } from '../compute/session.ts';
import { TarnError } from '../errors.ts';
import type { Lake } from '../lake/lake.ts';
import type { StagedWrite } from '../lake/write.ts';
import { fingerprint } from '../plan/fingerprint.ts';
import type { Step } from '../plan/step.ts';
import type { TableName } from '../table-name.ts';
import { readState, statePath, writeState } from '../workspace/state-directory.ts';
import { bindPinned, pinTables, type Pinned } from './bind.ts';
import type { TestResult } from './run-record.ts';
import { blocksCommit, runTest } from './run-test.ts';
import type { StepContext } from './step-context.ts';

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
  staged: ReadonlyMap<TableName, Pick<StagedWrite, 'scan'>>,
  commit: () => Promise<Pinned>,
): Promise<Pinned> {
  const { session, lakehouse } = context;
  const others = await pinTables(
    lakehouse.lake,
    testInputs(step).filter((name) => !staged.has(name)),
  );
  if (step.tests.length > 0) {
    context.report({ detail: 'testing' });
    for (const [name, write] of staged) await session.defineView(name, await write.scan());
  }
  const results = await runTests(step, session, lakehouse.lake, others);
  judge(results, context, `${step.name} was not published; readers keep its last version.`);

  context.report({ detail: 'committing' });
  const committed = await commit();
  await saveVerdict(step, context, new Map([...others, ...committed]), results);
  return committed;
}

/**
 * The tests of a step that had nothing to write. They run again if they or a table that they read changed;
 * otherwise their last results stand, so a warning is repeated for as long as it is true.
 */
export async function checkPublished(step: Step, context: StepContext): Promise<void> {
  if (step.tests.length === 0) return;
  const { root, lake } = context.lakehouse;
  const pinned = await pinTables(lake, testInputs(step));
  const saved = await readState<Verdict>(verdictPath(root, step.name));
  let results = saved?.subject === subjectOf(step, pinned) ? saved.results : undefined;
  if (!results || results.some(blocksCommit)) {
    results = await runTests(step, context.session, lake, pinned);
    await saveVerdict(step, context, pinned, results);
  }
  judge(results, context, `${step.name} itself is unchanged.`);
}

export function testInputs(step: Pick<Step, 'tests'>): TableName[] {
  return [...new Set(step.tests.flatMap((test) => test.inputs))];
}

export async function runTests(
  step: Pick<Step, 'name' | 'tests'>,
  session: Session,
  lake: Lake,
  pinned: Pinned,
): Promise<TestResult[]> {
  await bindPinned(session, lake, pinned);
  const results: TestResult[] = [];
  for (const test of step.tests) results.push(await runTest(session, step.name, test));
  return results;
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
  const versions = testInputs(step).map((name) => [pinned.get(name)?.id, pinned.get(name)?.version]);
  const tests = step.tests.map(({ name, sql, severity, place, ephemerals }) => [
    name,
    sql,
    severity,
    place,
    ephemerals,
  ]);
  return fingerprint([versions, tests]);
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
