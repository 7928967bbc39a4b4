import { literal } from '../../../compute/sql.ts';
import { DUCKDB_SQL } from '../../load-dialect.ts';
import { numberKind, PLAIN_INTEGER } from '../number-kind.ts';

export type DecimalMark = '.' | ',';

const SPACERS = " '’\u00a0\u202f\u2009";
const LEAD = String.raw`[1-9]\d{0,2}`;
const SPACED = String.raw`${LEAD}([${SPACERS}]\d{3})+`;
const OCTET = String.raw`(1\d\d|2[0-4]\d|25[0-5])`;

/** Plain numbers whose point cannot be a thousands mark. */
export const PLAIN_FRACTION = String.raw`-?(?:0\.\d{1,8}|[1-9]\d{0,6}\.(?:\d\d?|\d{4,8})|[1-9]\d{3,6}\.\d{3})`;

export const { matches } = DUCKDB_SQL;

/** Brackets, a plus and a closing minus count only beside a mark: `(1)` and `+4930123` are not quantities. */
function signed(digits: string): string {
  return String.raw`[-−+]?(${digits})|\((${digits})\)|(${digits})-`;
}

/** No leading zero, and no exponent in the style of `12E3`: those are codes. */
function spelling(mark: DecimalMark): string {
  const group = mark === '.' ? ',' : '[.]';
  const grouped = String.raw`${LEAD}(${group}\d{3})+|[1-9]\d?(${group}\d\d)+${group}\d{3}`;
  const fraction = String.raw`[${mark}]\d+([eE][+-]?\d+)?`;
  return signed(String.raw`(0|[1-9]\d*|${SPACED}|${grouped})?${fraction}|${grouped}`);
}

export const NEGATIVE = '^[-−(]|-$';

/** A pattern for the signs and the thousands marks in a number. */
export function trimmings(mark: DecimalMark): string {
  return `^[-−+(]|[-)]$|[${SPACERS}${mark === '.' ? ',' : '.'}]`;
}

/** SQL for the number as programs write it. */
export function plainNumber(value: string, mark: DecimalMark): string {
  const bare = `regexp_replace(${value}, ${literal(trimmings(mark))}, '', 'g')`;
  return `(CASE WHEN regexp_matches(${value}, '${NEGATIVE}') THEN '-' ELSE '' END || replace(${bare}, ',', '.'))`;
}

/**
 * The first pattern that fits names a number's kind as `number|marks|home`: the decimal marks that it can be read
 * with (none if it needs none), and its narrowest home. A home of `either` depends on the mark. Where a mark is
 * given here, the home is that of the value when read with it.
 */
export const NUMBER_SPELLINGS: [pattern: string, kind: string, mark?: DecimalMark][] = [
  [PLAIN_INTEGER, 'number||integer'],
  [PLAIN_FRACTION, 'number|.|double'],
  [signed(String.raw`${LEAD}\.\d{3}`), 'number|.,|either.'],
  [signed(String.raw`${LEAD},\d{3}`), 'number|.,|either,'],
  [String.raw`${OCTET}(\.${OCTET}){3}`, 'code'],
  [String.raw`[-−]?((0|[1-9]\d*)([eE][+-]\d+)?|${SPACED})`, 'number||', '.'],
  [spelling('.'), 'number|.|', '.'],
  [spelling(','), 'number|,|', ','],
  [String.raw`[+0]\d+`, 'code'],
  [String.raw`-?\p{Sc} ?-?\d[\d., ]*|-?\d[\d.,]*(\pZ?[%\p{Sc}]|\pZ[\pL°/]{1,4})`, 'unit'],
];

/** WHEN clauses that name a number's kind. */
export function numberKinds(value: string): string {
  return NUMBER_SPELLINGS.map(([pattern, kind, mark]) => {
    const home = mark ? ` || ${numberKind(plainNumber(value, mark))}` : '';
    return `WHEN ${matches(value, pattern)} THEN '${kind}'${home}`;
  }).join('\n');
}
