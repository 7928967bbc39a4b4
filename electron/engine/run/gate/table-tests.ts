import type { Engine } from '../../engines.ts';
import { TarnError, toFailure, type Place } from '../../errors.ts';
import { planWorkspace } from '../../plan/plan.ts';
import { selectTests } from '../../plan/select.ts';
import type { PlannedTest } from '../../plan/step.ts';
import type { TableName } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { loadWorkspace } from '../../workspace/workspace.ts';
import { bindPinned, explainIn, pinTables, withQuery, type Preview } from '../bind.ts';
import { testInputs } from './gate.ts';
import { prepareRun, type RunRequest } from '../prepare.ts';
import type { TestResult } from '../record/run-record.ts';
import { runTest } from './run-test.ts';
import { withSessionOn } from '../sessions.ts';

// Tests on the tables as readers see them now. Nothing here writes.

export interface TableTest extends TestResult {
  severity: PlannedTest['severity'];
  place: Place;
}

interface Tested {
  name: TableName;
  engine: Engine;
  tests: PlannedTest[];
}

/** The tests of a pipeline or a selection, or all tests. */
export async function testPublished(
  lakehouse: Lakehouse,
  request: Pick<RunRequest, 'pipeline' | 'select' | 'params' | 'engine'>,
  signal?: AbortSignal,
): Promise<TestResult[]> {
  const results: TestResult[] = [];
  const { select, ...whole } = request;
  const { requested } = await prepareRun(lakehouse, whole);
  for (const step of select?.length ? selectTests(requested, select) : requested) {
    results.push(...(await testOne(lakehouse, step, signal)));
  }
  return results;
}

export async function tableTests(
  lakehouse: Lakehouse,
  table: TableName,
  signal?: AbortSignal,
): Promise<TableTest[]> {
  const tests = await testsOf(lakehouse, table);
  const results = await testOne(lakehouse, { name: table, engine: 'duckdb', tests }, signal);
  return tests.flatMap(({ severity, place }, index) => {
    const result = results[index];
    return result ? [{ ...result, severity, place }] : [];
  });
}

export async function prepareFailingRows(
  lakehouse: Lakehouse,
  table: TableName,
  testName: string,
): Promise<Preview> {
  const test = (await testsOf(lakehouse, table)).find(({ name }) => name === testName);
  if (!test) throw new TarnError('not-found', `${table} has no test ${testName}.`);
  return {
    evaluate: 'once',
    async prepare(session) {
      await bindPinned(session, lakehouse.lake, await pinTables(lakehouse.lake, test.inputs));
      return withQuery(session, test, (select) => Promise.resolve(select));
    },
    explain: (error) => explainIn(test, error),
  };
}

async function testsOf({ root }: Lakehouse, table: TableName): Promise<PlannedTest[]> {
  return (
    planWorkspace(await loadWorkspace(root), { engine: 'duckdb' }).steps.find(({ name }) => name === table)
      ?.tests ?? []
  );
}

async function testOne(lakehouse: Lakehouse, step: Tested, signal?: AbortSignal): Promise<TestResult[]> {
  if (step.tests.length === 0) return [];
  const { lake } = lakehouse;
  try {
    const pinned = await pinTables(lake, testInputs(step));
    return await withSessionOn(step.engine, lakehouse, signal, async (session) => {
      await bindPinned(session, lake, pinned);
      const results: TestResult[] = [];
      for (const test of step.tests) results.push(await runTest(session, step.name, test));
      return results;
    });
  } catch (error) {
    const { code, ...problem } = toFailure(error);
    if (code !== 'not-found' && code !== 'query') throw error;
    return step.tests.map(({ name }) => ({
      name,
      table: step.name,
      status: 'error',
      failures: 0,
      problems: [problem],
    }));
  }
}
