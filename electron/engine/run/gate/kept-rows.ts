import { access, mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { AnySession } from '../../compute/any-session.ts';
import type { Session } from '../../compute/session.ts';
import { exactPath, identifier, literal, subquery } from '../../compute/sql.ts';
import { TarnError, throwIfCancelled } from '../../errors.ts';
import { fingerprint } from '../../plan/fingerprint.ts';
import { isValidName } from '../../table-name.ts';
import { statePath } from '../../workspace/state-directory.ts';

// Rows that failed a gate were never published, so the run is the only place to look at them.

const KEPT_ROWS = 1000;

/** Parquet would round these, or cannot hold them. */
const KEPT_AS_TEXT = /HUGEINT|BIGNUM|VARINT|\bBIT\b|INTERVAL|UNION/;

export interface TestInRun {
  runId: string;
  table: string;
  test: string;
}

/** Gives how many rows were kept. A full disk must not change a test's verdict, so then that is none. */
export async function keepFailingRows(
  session: Session,
  root: string,
  test: TestInRun,
  failing: { session: AnySession; select: string },
): Promise<number> {
  const path = pathOf(root, test);
  try {
    await mkdir(dirname(path), { recursive: true });
    const select =
      failing.session.engine === 'spark'
        ? await (
            await import('../../lake/spark/fetch-rows.ts')
          ).fetchRows(failing.session, failing.select, KEPT_ROWS)
        : failing.select;
    const columns = (await session.describe(select)).map(
      ({ name, type }) =>
        `${identifier(name)}${KEPT_AS_TEXT.test(type.toString()) ? '::VARCHAR' : ''} AS ${identifier(name)}`,
    );
    const [copied] = await session.rows<{ Count: string }>(
      `COPY (SELECT ${columns.join(', ')} FROM ${subquery(select)} LIMIT ${KEPT_ROWS}) TO ${literal(path)} (FORMAT parquet)`,
    );
    return Number(copied?.Count ?? 0);
  } catch {
    throwIfCancelled(session.signal);
    return 0;
  }
}

export async function selectKeptRows(root: string, test: TestInRun): Promise<string> {
  const path = pathOf(root, test);
  await access(path).catch(() => {
    throw new TarnError('not-found', `The run ${test.runId} holds no failing rows of ${test.test}.`, {
      hint: 'Run the pipeline again to see them.',
    });
  });
  return `FROM read_parquet(${literal(exactPath(path))}, hive_partitioning = false)`;
}

/** A test's name is any text, so it cannot name a file. */
function pathOf(root: string, { runId, table, test }: TestInRun): string {
  if (!isValidName(runId)) throw new TarnError('not-found', `There is no run "${runId}".`);
  return statePath(root, 'runs', runId, 'failures', `${fingerprint([table, test])}.parquet`);
}
