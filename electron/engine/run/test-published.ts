import { toFailure } from '../errors.ts';
import type { Step } from '../plan/step.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';
import { pinTables } from './bind.ts';
import { runTests, testInputs } from './gate.ts';
import { prepareRun, type RunRequest } from './prepare.ts';
import type { TestResult } from './run-record.ts';

/** Runs a pipeline's tests, or all tests, on the tables as readers see them now. It writes nothing. */
export async function testPublished(
  lakehouse: Lakehouse,
  request: Pick<RunRequest, 'pipeline' | 'params'>,
  signal?: AbortSignal,
): Promise<TestResult[]> {
  const { steps } = await prepareRun(lakehouse, request);
  const own = steps.filter(
    ({ pipeline, tests }) => tests.length > 0 && pipeline === (request.pipeline ?? pipeline),
  );
  const results: TestResult[] = [];
  for (const step of own) results.push(...(await testStep(lakehouse, step, signal)));
  return results;
}

async function testStep(
  { lake, database }: Lakehouse,
  step: Step,
  signal?: AbortSignal,
): Promise<TestResult[]> {
  try {
    const pinned = await pinTables(lake, testInputs(step));
    return await database.withSession((session) => runTests(step, session, lake, pinned), signal);
  } catch (error) {
    const { code, ...problem } = toFailure(error);
    if (code !== 'not-found') throw error;
    return step.tests.map(({ name }) => ({
      name,
      table: step.name,
      status: 'error',
      failures: 0,
      problems: [problem],
    }));
  }
}
