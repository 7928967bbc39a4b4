import type { Session } from '../../../compute/session.ts';
import { literal, subquery } from '../../../compute/sql.ts';
import { JSON_STRING } from '../../typing/json/layouts.ts';

const MAX_DEPTH = 500;

export const JSON_FAULTS = {
  cut: 'The line is cut short',
  invalid: 'Not valid JSON',
  noObject: 'Not a JSON object',
};

/** Why the trimmed line in the column `text` is rejected: NULL for a record, and empty for a blank line. */
export const LINE_VERDICT = `CASE WHEN coalesce(text, '') = '' THEN ''
  WHEN NOT json_valid(text) THEN
    CASE WHEN text LIKE '{%' AND text NOT LIKE '%}' THEN '${JSON_FAULTS.cut}' ELSE '${JSON_FAULTS.invalid}' END
  ${objectChecks('text')} END`;

/** WHEN clauses that turn away valid JSON which cannot be a record. */
export function objectChecks(json: string): string {
  // DuckDB's JSON functions recurse, and very deep nesting crashes the process. Each pass peels off one level.
  const brackets = `translate(regexp_replace(${json}, ${literal(`${JSON_STRING}|[^"{}[\\]]+`)}, '', 'g'), '{}', '[]')`;
  const unpeeled = `list_reduce(range(${MAX_DEPTH})::VARCHAR[], lambda rest, pass: replace(rest, '[]', ''), ${brackets})`;
  const openers = `strlen(${json}) - strlen(replace(replace(${json}, '[', ''), '{', ''))`;
  return `WHEN ${json} IS NULL OR ${json} NOT LIKE '{%' THEN '${JSON_FAULTS.noObject}'
    WHEN strlen(${json}) <= ${2 * MAX_DEPTH} THEN NULL
    WHEN ${openers} <= ${MAX_DEPTH} THEN NULL
    WHEN ${unpeeled} <> '' THEN 'Nested more than ${MAX_DEPTH} levels deep'`;
}

/**
 * The files whose rejected lines show that they are not JSON laid out in some other way either. The other lines are
 * whole objects, so in a valid document these would balance their brackets, and hold only JSON's own words.
 */
export async function damagedFiles(session: Session, rejects: string): Promise<Set<number>> {
  const count = (bracket: string) => `strlen(bare) - strlen(replace(bare, '${bracket}', ''))`;
  const files = await session.rows<{ file: number }>(
    `SELECT file FROM (SELECT file, regexp_replace(raw, ${literal(JSON_STRING)}, '', 'g') AS bare FROM ${subquery(rejects)})
     GROUP BY file HAVING sum(${count('{')}) <> sum(${count('}')})
       OR NOT bool_and(regexp_full_match(bare, ${literal(String.raw`(?i)([\s\v{}[\],:\d.e+-]|true|false|null|nan|inf(inity)?)*`)}))`,
  );
  return new Set(files.map(({ file }) => file));
}
