import { bind, contains, extractAll, matches, replaceAll } from './sql.ts';

// Spark's JSON reader gives no line numbers, respells numbers and accepts other faults than DuckDB's does.
// So JSON is checked and taken apart as text, and a value is never parsed before its type is known.

/** A pattern cannot recurse, so it is written out to this depth. */
export const MAX_DEPTH = 32;

export const SPACE = String.raw`[ \t\r\n]`;
export const STRING = String.raw`"(?:[^"\\]++|\\.)*+"`;
export const NUMBER = String.raw`-?(?:0|[1-9]\d*+)(?:\.\d++)?+(?:[eE][+-]?\d++)?+`;

const nested = (depth: number): string =>
  String.raw`[{\[](?:[^"{}\[\]]++|${STRING}${depth > 1 ? `|${nested(depth - 1)}` : ''})*+[}\]]`;
/** One value of valid JSON. */
export const VALUE = String.raw`(?:${STRING}|[^\s,:"{}\[\]]++|${nested(MAX_DEPTH)})`;

// As in DuckDB, half a surrogate pair is a fault, while NaN, Infinity and a trailing comma are not.
const UNICODE_ESCAPE = String.raw`u(?i:d[89ab]\p{XDigit}{2}(?-i:\\u)d[c-f]\p{XDigit}{2}|(?!d[89a-f])\p{XDigit}{4})`;
const SOUND_STRING = String.raw`"(?:[^"\\\x00-\x1f]++|\\(?:["\\/bfnrt]|${UNICODE_ESCAPE}))*+"`;
const BARE_VALUE = `${NUMBER}|true|false|null|-?(?i:nan|inf(?:inity)?)`;
const INNERMOST = String.raw`\{(?:":["0](?:,|(?=\})))*+\}|\[(?:["0](?:,|(?=\])))*+\]`;

/** Valid JSON of a few levels, which one match can tell. The pattern doubles with each level. */
function shallow(depth: number): string {
  const scalar = `${SOUND_STRING}|${BARE_VALUE}`;
  if (depth === 0) return scalar;
  const gap = `${SPACE}*+`;
  const list = (item: string, end: string) => `${gap}(?:${item}${gap}(?:,${gap}|(?=${end})))*+${end}`;
  const value = `(?:${shallow(depth - 1)})`;
  return String.raw`${scalar}|\{${list(`${SOUND_STRING}${gap}:${gap}${value}`, '\\}')}|\[${list(value, '\\]')}`;
}

/** Whether the text has only the words of JSON, in whatever order. */
export function hasSoundTokens(text: string): string {
  return matches(text, String.raw`(?:[{}\[\],: \t\r\n]++|${SOUND_STRING}|${BARE_VALUE})*+`);
}

/** SQL for `valid`, `invalid` or `deep`. Each string becomes `"`, and each other value `0`, from the inside out. */
export function validity(text: string): string {
  const skeleton = replaceAll(replaceAll(replaceAll(text, STRING, '"'), BARE_VALUE, '0'), `${SPACE}++`);
  return `CASE WHEN ${matches(text, shallow(3))} THEN 'valid' WHEN NOT ${hasSoundTokens(text)} THEN 'invalid'
    ELSE aggregate(array_repeat(0, ${MAX_DEPTH}), ${skeleton},
    (rest, pass) -> IF(octet_length(rest) = 1, rest, ${replaceAll('rest', INNERMOST, '0')}),
    rest -> CASE WHEN rest IN ('0', '"') THEN 'valid' WHEN ${contains('rest', INNERMOST)} THEN 'deep' ELSE 'invalid' END) END`;
}

/** How many more brackets the text opens than it closes. */
export function bracketBalance(text: string): string {
  const brackets = replaceAll(text, String.raw`${STRING}|[^"{}\[\]]++`);
  return bind('brackets', brackets, `2 * length(translate(brackets, '}]', '')) - length(brackets)`);
}

/** The elements of a valid array, or the keys and values of an object in turn, each as it is written. */
export function itemsOf(json: string): string {
  return extractAll(`substring(${json}, 2)`, VALUE);
}

/** The text that a JSON string stands for. */
export function unquoted(token: string): string {
  return String.raw`IF(contains(${token}, '\\'), from_json('[' || ${token} || ']', 'ARRAY<STRING>')[0],
    substring(${token}, 2, length(${token}) - 2))`;
}
