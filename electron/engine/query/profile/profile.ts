import type { Session } from '../../compute/session.ts';
import { identifier, subquery } from '../../compute/sql.ts';
import type { Column } from '../../lake/schema/column-type.ts';
import { type Bin, histogram } from './histogram.ts';
import { readTexts, scaleOf } from './values.ts';

/** Values are text, so that no digit is lost. Every figure is exact unless it says otherwise. */
export interface ColumnProfile {
  name: string;
  rows: number;
  nulls: number;
  /** Not counting NULL. */
  distinct: { count: number; approximate: boolean };
  /** Of the finite values. Nested values have none. */
  range?: { min: string; max: string };
  /** How often NaN and each infinity occur, if they do. */
  nonFinite: ValueCount[];
  distribution:
    | { kind: 'histogram'; bins: Bin[] }
    /** The counts are exact even when the values were `sampled`, but a more common value may then be missing. */
    | { kind: 'top'; values: ValueCount[]; sampled: boolean };
}

export interface ValueCount {
  value: string;
  count: number;
}

const TOP_VALUES = 5;
/** Past about this many distinct values, counting them all takes too much time and memory. */
const EXACT_DISTINCT = 500_000;
/** One value in this many, chosen by hash, is counted then. That is within about 1 %; DuckDB's own guess is within 30 %. */
const HASH_SHARE = 16;
const SAMPLED_ROWS = 100_000;

export async function profileColumn(
  session: Session,
  select: string,
  column: Column,
): Promise<ColumnProfile> {
  const values = subquery(`SELECT ${identifier(column.name)} AS v FROM ${subquery(select)}`);
  const scale = scaleOf(column.type);
  const finite = scale?.mayBeInfinite ? 'isfinite(v)' : 'v IS NOT NULL';
  const isOrdered = ['scalar', 'decimal', 'enum'].includes(column.type.kind);
  const bound = (name: string) => (isOrdered ? `${name}(CASE WHEN ${finite} THEN v END)` : 'NULL::VARCHAR');
  const [[rows, present, finites, guess, min, max] = []] = await readTexts(
    session,
    `SELECT count(*), count(v), count_if(${finite}), approx_count_distinct(v), ${bound('min')}, ${bound('max')} FROM ${values}`,
  );

  const approximate = Number(guess) > EXACT_DISTINCT;
  const count = Math.min(await countDistinct(session, values, approximate), Number(present));
  const odd = Number(finites ?? 0) < Number(present) ? await commonest(session, values, `NOT ${finite}`) : [];
  const bins =
    scale && count - odd.length > TOP_VALUES
      ? await histogram(session, `(FROM ${values} WHERE ${finite})`, scale)
      : undefined;
  const candidates = approximate ? `v IN (${likelyCommonest(values, Number(present))})` : 'v IS NOT NULL';
  return {
    name: column.name,
    rows: Number(rows),
    nulls: Number(rows) - Number(present),
    distinct: { count, approximate },
    ...(typeof min === 'string' && typeof max === 'string' && { range: { min, max } }),
    nonFinite: odd,
    distribution: bins
      ? { kind: 'histogram', bins }
      : { kind: 'top', values: await commonest(session, values, candidates), sampled: approximate },
  };
}

async function countDistinct(session: Session, values: string, approximate: boolean): Promise<number> {
  if (!approximate) return session.count(`SELECT DISTINCT v FROM ${values} WHERE v IS NOT NULL`);
  const share = `SELECT DISTINCT h FROM (SELECT hash(v) AS h FROM ${values}) WHERE h % ${HASH_SHARE} = 0`;
  return HASH_SHARE * (await session.count(share));
}

function likelyCommonest(values: string, present: number): string {
  const percent = Math.min(100, (100 * SAMPLED_ROWS) / present).toFixed(6);
  return `SELECT v FROM (FROM ${values} USING SAMPLE ${percent}% (bernoulli)) WHERE v IS NOT NULL
    GROUP BY v ORDER BY count(*) DESC, v LIMIT ${10 * TOP_VALUES}`;
}

async function commonest(session: Session, values: string, condition: string): Promise<ValueCount[]> {
  const rows = await readTexts(
    session,
    `SELECT v, count(*) AS n FROM ${values} WHERE ${condition} GROUP BY v ORDER BY n DESC, v LIMIT ${TOP_VALUES}`,
  );
  return rows.map(([value, count]) => ({ value: value ?? '', count: Number(count) }));
}
