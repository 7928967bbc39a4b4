import { type AnySession, requireSelectIn } from '../../compute/any-session.ts';
import type { Session } from '../../compute/session.ts';
import { subquery } from '../../compute/sql.ts';
import { TarnError, throwIfCancelled, toFailure, type Problem } from '../../errors.ts';
import type { PlannedTest } from '../../plan/step.ts';
import type { TableName } from '../../table-name.ts';
import { withQuery } from '../bind.ts';
import { keepFailingRows } from './kept-rows.ts';
import type { TestResult } from '../record/run-record.ts';

const SHOWN_MESSAGES = 20;
const SHOWN_EXAMPLE_LENGTH = 200;

/** The run in whose folder failing rows are kept. */
export interface Keeper {
  root: string;
  runId: string;
  /** Writes them there, whichever engine found them. */
  session: Session;
}

/** Runs one test in a session where its inputs are bound. By default a test passes when it returns no rows. */
export async function runTest(
  session: AnySession,
  table: TableName,
  test: PlannedTest,
  keeper?: Keeper,
): Promise<TestResult> {
  const { name, config } = test;
  try {
    return await withQuery(session, test, async (whole): Promise<TestResult> => {
      const select = config.limit ? `SELECT * FROM ${subquery(whole)} LIMIT ${config.limit}` : whole;
      const { failures, status } = await grade(session, test, select);
      if (status === 'pass') return { name, table, status, failures, problems: [] };
      const rows = await session.rows(`SELECT * FROM ${subquery(select)} LIMIT ${SHOWN_MESSAGES}`);
      const result = { name, table, status, failures, problems: describeFailures(test, failures, rows) };
      if (!keeper || config.store_failures === false) return result;
      const { root, runId } = keeper;
      const kept = await keepFailingRows(
        keeper.session,
        root,
        { runId, table, test: name },
        { session, select },
      );
      return kept > 0 ? { ...result, kept: { runId, rows: kept } } : result;
    });
  } catch (error) {
    throwIfCancelled(session.signal);
    const { code, message, ...problem } = toFailure(error);
    // A cluster that is lost says nothing of the rows, and the step may be tried again.
    if (code === 'remote') throw error;
    const placed = {
      ...problem,
      ...(!problem.file && test.place),
      message: `The test ${name} could not run. ${message}`,
    };
    return { name, table, status: 'error', failures: 0, problems: [placed] };
  }
}

async function grade(session: AnySession, { config }: PlannedTest, select: string) {
  const { fail_calc: figure, error_if, warn_if, severity } = config;
  const measured = `SELECT count(*) AS failures, (${figure}\n) ${error_if}\n AS errs, (${figure}\n) ${warn_if}\n AS warns FROM ${subquery(select)}`;
  const [row] = await session.rows<{ failures: string; errs: unknown; warns: unknown }>(
    await requireSelectIn(session, measured),
  );
  if (!row || [row.errs, row.warns].some((verdict) => verdict !== null && typeof verdict !== 'boolean')) {
    throw new TarnError('invalid', 'warn_if and error_if must each be a comparison.', {
      hint: 'Write one such as "> 10".',
    });
  }
  const status = row.errs && severity === 'error' ? 'fail' : row.warns ? 'warn' : 'pass';
  return { failures: Number(row.failures), status } as const;
}

/** A singular test can speak for itself, through the columns `message`, `file` and `hint`. */
function describeFailures(test: PlannedTest, failures: number, rows: Record<string, unknown>[]): Problem[] {
  const count = `The test ${test.name} found ${failures} failing ${failures === 1 ? 'row' : 'rows'}`;
  const spoken = rows.flatMap(({ message, file, hint }) =>
    test.speaks && typeof message === 'string'
      ? [
          {
            ...(typeof file === 'string' ? { file } : test.place),
            message,
            ...(typeof hint === 'string' && { hint }),
          },
        ]
      : [],
  );
  if (failures === 0) return [{ ...test.place, message: `${count}.` }];
  if (spoken.length === failures) return spoken;
  if (spoken.length > 0) return [...spoken, { ...test.place, message: `${count} in all.` }];
  const example = JSON.stringify(rows[0]);
  const cut = example.length > SHOWN_EXAMPLE_LENGTH ? `${example.slice(0, SHOWN_EXAMPLE_LENGTH)}…` : example;
  return [{ ...test.place, message: `${count}, such as ${cut}` }];
}

export function blocksCommit({ status }: TestResult): boolean {
  return status === 'fail' || status === 'error';
}
