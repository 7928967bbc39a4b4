import type { Bindings, Session } from '../../compute/session.ts';
import { TarnError } from '../../errors.ts';
import { fileRange } from '../../lake/file-range.ts';
import { typeSql } from '../../lake/schema/column-type.ts';
import type { DataFile, Snapshot } from '../../lake/snapshot.ts';
import type { Condition, RangeCondition } from './condition.ts';

type Family = 'integer' | 'decimal' | 'float' | 'moment' | 'text' | 'boolean';

/** Types that are stored as themselves, and so have bounds in their own order. */
const FAMILIES: [RegExp, Family][] = [
  [/^((TINY|SMALL|BIG)INT|INTEGER)$/, 'integer'],
  [/^DECIMAL\(\d+,\d+\)$/, 'decimal'],
  [/^(FLOAT|DOUBLE)$/, 'float'],
  [/^(DATE|TIMESTAMP( WITH TIME ZONE)?)$/, 'moment'],
  [/^VARCHAR$/, 'text'],
  [/^BOOLEAN$/, 'boolean'],
];

/**
 * What a column can be compared with and keep its order. Against a number, a text column is cast, and then '10'
 * is no longer below '9'. DuckDB's cast of a DECIMAL to a DOUBLE can be off in the last place.
 */
const KEEPS_ORDER: Partial<Record<Family, Family[]>> = {
  integer: ['integer', 'decimal', 'float'],
  decimal: ['integer', 'decimal'],
  float: ['integer', 'decimal', 'float'],
};

/** Of `files`, those that may hold a row which meets the condition. */
export async function filesMeeting(
  session: Session,
  snapshot: Snapshot,
  files: readonly DataFile[],
  condition: Condition,
): Promise<readonly DataFile[]> {
  if (files.length === 0) return files;
  switch (condition.kind) {
    case 'unknown':
      return files;
    case 'all': {
      let kept = files;
      for (const part of condition.parts) kept = await filesMeeting(session, snapshot, kept, part);
      return kept;
    }
    case 'any': {
      const left = new Set(files);
      for (const part of condition.parts) {
        for (const file of await filesMeeting(session, snapshot, [...left], part)) left.delete(file);
      }
      return files.filter((file) => !left.has(file));
    }
    case 'constant':
      return (await ask(session, `SELECT (${condition.sql}) IS TRUE AS answer`)) === false ? [] : files;
    case 'null':
      return files.filter((file) => fileRange(snapshot, file, condition.column).hasNulls);
    case 'not-null':
      return files.filter((file) => fileRange(snapshot, file, condition.column).hasValues);
    case 'range':
      return filesInRange(session, snapshot, files, condition);
  }
}

async function filesInRange(
  session: Session,
  snapshot: Snapshot,
  files: readonly DataFile[],
  condition: RangeCondition,
): Promise<readonly DataFile[]> {
  if (!(await boundsApply(session, condition))) return files;
  const ranges = files.map((file) => fileRange(snapshot, file, condition.column));
  const type = typeSql(condition.column.type);
  const answer = await ask(
    session,
    `SELECT coalesce(list(number) FILTER ((${condition.test}) IS FALSE), []) AS answer FROM (
       SELECT bounds[1]::INTEGER AS number, TRY_CAST(bounds[2] AS ${type}) AS low, TRY_CAST(bounds[3] AS ${type}) AS high
       FROM (SELECT unnest(from_json($1::VARCHAR, '[["VARCHAR"]]')) AS bounds))`,
    [JSON.stringify(ranges.map(({ low, high }, number) => [String(number), low, high]))],
  );
  if (!Array.isArray(answer)) return files;
  const ruledOut = new Set(answer);
  return files.filter((_, number) => ranges[number]?.hasValues && !ruledOut.has(number));
}

async function boundsApply(session: Session, { column, operands }: RangeCondition): Promise<boolean> {
  const own = familyOf(typeSql(column.type));
  const given = operands.filter((sql) => sql !== 'NULL');
  if (!own) return false;
  // Quoted literals are read in the column's type.
  if (given.every((sql) => sql.startsWith("'"))) return true;
  const types = await ask(session, `SELECT [${given.map((sql) => `typeof(${sql})`).join(', ')}] AS answer`);
  if (!Array.isArray(types)) return false;
  const families = types.map((type) => familyOf(String(type)));
  // IN and BETWEEN cast all their operands to one type, and in a mixed list that can round some of them.
  if (families.includes('float') && new Set(types).size > 1) return false;
  return families.every((family) => family && (KEEPS_ORDER[own] ?? [own]).includes(family));
}

function familyOf(type: string): Family | undefined {
  return FAMILIES.find(([pattern]) => pattern.test(type))?.[1];
}

/** What DuckDB cannot work out rules nothing out. If it is a mistake, the query itself will report it. */
async function ask(session: Session, sql: string, bindings?: Bindings): Promise<unknown> {
  try {
    return (await session.rows(sql, bindings))[0]?.answer;
  } catch (error) {
    if (error instanceof TarnError && error.code === 'query') return undefined;
    throw error;
  }
}
