import type { Session } from '../compute/session.ts';
import { subquery } from '../compute/sql.ts';
import { throwIfCancelled, toFailure, type Problem } from '../errors.ts';
import type { PlannedTest } from '../plan/step.ts';
import type { TableName } from '../table-name.ts';
import { withQuery } from './bind.ts';
import type { TestResult } from './run-record.ts';

const SHOWN_MESSAGES = 20;
const SHOWN_EXAMPLE_LENGTH = 200;

/** Runs one test in a session where its inputs are bound. A test passes when it returns no rows. */
export async function runTest(session: Session, table: TableName, test: PlannedTest): Promise<TestResult> {
  const { name } = test;
  try {
    return await withQuery(session, test, async (select): Promise<TestResult> => {
      const failures = await session.count(select);
      if (failures === 0) return { name, table, status: 'pass', failures, problems: [] };
      const rows = await session.rows(`FROM ${subquery(select)} LIMIT ${SHOWN_MESSAGES}`);
      const status = test.severity === 'warn' ? 'warn' : 'fail';
      return { name, table, status, failures, problems: describeFailures(test, failures, rows) };
    });
  } catch (error) {
    throwIfCancelled(session.signal);
    const { code: _, message, ...problem } = toFailure(error);
    const placed = {
      ...problem,
      ...(!problem.file && test.place),
      message: `The test ${name} could not run. ${message}`,
    };
    return { name, table, status: 'error', failures: 0, problems: [placed] };
  }
}

/** A singular test can speak for itself, through the columns `message`, `file` and `hint`. */
function describeFailures(test: PlannedTest, failures: number, rows: Record<string, unknown>[]): Problem[] {
  const count = `The test ${test.name} found ${failures} failing ${failures === 1 ? 'row' : 'rows'}`;
  const spoken = rows.flatMap(({ message, file, hint }) =>
    test.template && typeof message === 'string'
      ? [
          {
            ...(typeof file === 'string' ? { file } : test.place),
            message,
            ...(typeof hint === 'string' && { hint }),
          },
        ]
      : [],
  );
  if (spoken.length === failures) return spoken;
  if (spoken.length > 0) return [...spoken, { ...test.place, message: `${count} in all.` }];
  const example = JSON.stringify(rows[0]);
  const cut = example.length > SHOWN_EXAMPLE_LENGTH ? `${example.slice(0, SHOWN_EXAMPLE_LENGTH)}…` : example;
  return [{ ...test.place, message: `${count}, such as ${cut}` }];
}

export function blocksCommit({ status }: TestResult): boolean {
  return status === 'fail' || status === 'error';
}
