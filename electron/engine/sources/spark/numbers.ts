import type { Session } from '../../compute/session.ts';
import { literalList } from '../../compute/sql.ts';
import { numberKind as localKind } from '../typing/number-kind.ts';
import { bind, contains, extract, replaceAll } from './sql.ts';

function significant(number: string): string {
  return `btrim(${replaceAll(number, '[eE].*|[-.]')}, '0')`;
}

/**
 * SQL that names the narrowest exact home of a number written as `text`: integer, long, double or text.
 * It is NULL for the few that `judgeNumbers` must settle, since Java prints some doubles in other digits than C does.
 */
export function numberKind(text: string): string {
  const digits = significant(text);
  return `CASE
    WHEN NOT ${contains(text, '[.eE]')} THEN CASE
      WHEN TRY_CAST(${text} AS BIGINT) BETWEEN -${2 ** 53} AND ${2 ** 53} THEN 'integer'
      WHEN TRY_CAST(${text} AS BIGINT) IS NOT NULL THEN 'long'
      ELSE 'text' END
    WHEN length(${text}) > 100 OR ${contains(text, String.raw`[eE][+-]?\d{3}`)} THEN NULL
    WHEN length(${text}) <= 16 OR length(${digits}) <= 15 THEN 'double'
    WHEN length(${digits}) > 17 THEN 'text'
    WHEN abs(TRY_CAST(${text} AS DOUBLE)) >= ${2 ** 53} THEN NULL
    WHEN ${digits} = ${significant(`TRY_CAST(${text} AS DOUBLE)::STRING`)} THEN 'double' END`;
}

/** DuckDB's word on some numbers: the home of each, and its shortest spelling as a double. */
export async function judgeNumbers(session: Session, numbers: readonly string[]) {
  if (numbers.length === 0) return [];
  return session.rows<{ number: string; home: string; shortest: string }>(
    `SELECT number, ${localKind('number')} AS home, TRY_CAST(number AS DOUBLE)::VARCHAR AS shortest
     FROM unnest(${literalList([...new Set(numbers)])}) AS numbers (number)`,
  );
}

/** DuckDB writes a double in one way on its own, and in another inside JSON. `plain` are powers of ten. */
const STYLES = {
  alone: {
    plain: '-4 AND 15',
    exponent: `IF(power < 0, '-', '+') || IF(abs(power) < 10, '0', '') || abs(power)`,
  },
  inside: { plain: '-6 AND 20', exponent: 'power' },
};

/** A JSON number as DuckDB turns it into text. A double must have its shortest digits already. */
export function numberText(token: string, place: keyof typeof STYLES): string {
  const { plain, exponent } = STYLES[place];
  const power = `length(${extract(token, String.raw`(\d+)`)}) - 1 - length(${extract(`translate(${token}, '-.', '')`, '^(0*)')})
    + coalesce(TRY_CAST(${extract(token, '[eE](.*)')} AS INTEGER), 0)`;
  const spelt = `CASE WHEN digits = '' THEN '0.0'
    WHEN power NOT BETWEEN ${plain} THEN left(digits, 1) || IF(length(digits) > 1, '.', '') || substring(digits, 2) || 'e' || ${exponent}
    WHEN power < 0 THEN '0.' || repeat('0', -power - 1) || digits
    WHEN length(digits) <= power + 1 THEN rpad(digits, power + 1, '0') || '.0'
    ELSE left(digits, power + 1) || '.' || substring(digits, power + 2) END`;
  return `CASE WHEN ${token} = '-0' THEN '0'
    WHEN ${contains(token, String.raw`^-?\d{1,18}$`)} THEN ${token}
    WHEN ${numberKind(token)} = 'text' THEN ${place === 'inside' ? `'"' || ${token} || '"'` : token}
    WHEN NOT ${contains(token, '[.eE]')} THEN ${token}
    ELSE IF(startswith(${token}, '-'), '-', '') || ${bind('digits', significant(token), bind('power', power, spelt))} END`;
}
