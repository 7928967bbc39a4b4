import { withoutExcerpt } from '../../compute/query-error.ts';
import type { Bindings, Session } from '../../compute/session.ts';
import { subquery } from '../../compute/sql.ts';
import { requireSelect } from '../../compute/statement.ts';
import { TarnError } from '../../errors.ts';
import type { Point } from '../../lake/history.ts';
import type { TravelClause } from './clauses.ts';

/** The SELECT that gives a clause's value as text: a version, or microseconds since 1970. */
export function pointQuery({ unit, expression }: TravelClause): string {
  const value = subquery(expression);
  const number = unit === 'version' ? value : `epoch_us(CAST(${value} AS TIMESTAMPTZ))`;
  return `SELECT CAST(${number} AS VARCHAR) AS point`;
}

export async function readPoint(
  session: Session,
  { unit }: TravelClause,
  select: string,
  bindings?: Bindings,
): Promise<Point> {
  const [row] = await session.rows<{ point: string | null }>(await requireSelect(session, select), bindings);
  const text = row?.point ?? 'NULL';
  if (!/^-?\d+(\.0*)?$/.test(text)) {
    const wanted = unit === 'version' ? 'a whole number' : 'a finite date or time';
    throw new TarnError('query', `AT (${unit.toUpperCase()} => ...) needs ${wanted}, not ${text}.`);
  }
  return unit === 'version'
    ? { version: Number(text) }
    : { timestamp: new Date(Number(BigInt(text) / 1000n)) };
}

/** Places a failure of `pointQuery` at the clause. */
export function placeAtClause(error: unknown, sql: string, { start }: TravelClause): unknown {
  if (!(error instanceof TarnError) || error.code === 'cancelled') return error;
  const lines = sql.slice(0, start).split('\n');
  return new TarnError('query', withoutExcerpt(error.message), {
    hint: error.problem.hint,
    line: lines.length,
    column: (lines.at(-1)?.length ?? 0) + 1,
    cause: error,
  });
}
