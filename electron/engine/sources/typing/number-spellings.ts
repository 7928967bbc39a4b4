import { literal } from '../../compute/sql.ts';
import { numberKind, PLAIN_INTEGER } from './number-kind.ts';

export type DecimalMark = '.' | ',';

const SPACERS = " '’\u00a0\u202f\u2009";
const LEAD = String.raw`[1-9]\d{0,2}`;
const SPACED = String.raw`${LEAD}([${SPACERS}]\d{3})+`;
const OCTET = String.raw`(1\d\d|2[0-4]\d|25[0-5])`;

/** Plain numbers whose point cannot be a thousands mark. */
export const PLAIN_FRACTION = String.raw`-?(?:0\.\d{1,8}|[1-9]\d{0,6}\.(?:\d\d?|\d{4,8})|[1-9]\d{3,6}\.\d{3})`;

export function matches(value: string, pattern: string): string {
  return `regexp_full_match(${value}, ${literal(pattern)})`;
}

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

/** SQL for the number as programs write it. */
export function plainNumber(value: string, mark: DecimalMark): string {
  const bare = `regexp_replace(${value}, ${literal(`^[-−+(]|[-)]$|[${SPACERS}${mark === '.' ? ',' : '.'}]`)}, '', 'g')`;
  return `(CASE WHEN regexp_matches(${value}, '^[-−(]|-$') THEN '-' ELSE '' END || replace(${bare}, ',', '.'))`;
}

/**
 * WHEN clauses that name a number's kind as `number|marks|home`: the decimal marks that it can be read with
 * (none if it needs none), and its narrowest home. A home of `either` depends on the mark.
 */
export function numberKinds(value: string): string {
  const home = (mark: DecimalMark) => numberKind(plainNumber(value, mark));
  return `WHEN ${matches(value, PLAIN_INTEGER)} THEN 'number||integer'
    WHEN ${matches(value, PLAIN_FRACTION)} THEN 'number|.|double'
    WHEN ${matches(value, signed(String.raw`${LEAD}\.\d{3}`))} THEN 'number|.,|either.'
    WHEN ${matches(value, signed(String.raw`${LEAD},\d{3}`))} THEN 'number|.,|either,'
    WHEN ${matches(value, String.raw`${OCTET}(\.${OCTET}){3}`)} THEN 'code'
    WHEN ${matches(value, String.raw`[-−]?((0|[1-9]\d*)([eE][+-]\d+)?|${SPACED})`)} THEN 'number||' || ${home('.')}
    WHEN ${matches(value, spelling('.'))} THEN 'number|.|' || ${home('.')}
    WHEN ${matches(value, spelling(','))} THEN 'number|,|' || ${home(',')}
    WHEN ${matches(value, String.raw`[+0]\d+`)} THEN 'code'
    WHEN ${matches(value, String.raw`-?\p{Sc} ?-?\d[\d., ]*|-?\d[\d.,]*(\pZ?[%\p{Sc}]|\pZ[\pL°/]{1,4})`)} THEN 'unit'`;
}
