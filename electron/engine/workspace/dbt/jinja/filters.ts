import { literal } from '../../../compute/sql.ts';
import { member, STRING_METHODS } from './members.ts';
import { compare, equal, OPERATORS, percent } from './operators.ts';
import {
  callable,
  fault,
  isNumeric,
  items,
  Missing,
  own,
  pairs,
  repr,
  str,
  truthy,
  tuple,
  type Callable,
  type Value,
} from './values.ts';

type Test = (value: Value, other: Value) => Value;

const isCollection: Test = (value) =>
  typeof value === 'string' || Array.isArray(value) || value instanceof Map;

const TESTS: Record<string, Test> = {
  ...OPERATORS,
  defined: (value) => !(value instanceof Missing),
  undefined: (value) => value instanceof Missing,
  none: (value) => value === null,
  true: (value) => value === true,
  false: (value) => value === false,
  boolean: (value) => typeof value === 'boolean',
  string: (value) => typeof value === 'string',
  integer: (value) => typeof value === 'bigint',
  float: (value) => typeof value === 'number',
  callable: (value) => typeof value === 'function',
  number: isNumeric,
  mapping: (value) => value instanceof Map,
  iterable: isCollection,
  sequence: isCollection,
  odd: (value) => Number(value) % 2 !== 0,
  even: (value) => Number(value) % 2 === 0,
  divisibleby: (value, other) => Number(value) % Number(other) === 0,
  sameas: (value, other) => value === other,
  eq: equal,
  equalto: equal,
  ne: OPERATORS['!='],
  lt: OPERATORS['<'],
  le: OPERATORS['<='],
  gt: OPERATORS['>'],
  ge: OPERATORS['>='],
};

export function applyTest(name: string, [value = null, other = null]: Value[]): boolean {
  const test = own(TESTS, name);
  if (!test) throw fault(`There is no Jinja test "${name}".`);
  return truthy(test(value, other));
}

export function filterNamed(name: string): Callable {
  const filter = own(FILTERS, name);
  if (!filter) throw fault(`The filter "${name}" is not supported.`);
  return filter;
}

function at(value: Value, path: Value | undefined): Value {
  if (path === undefined || path === null) return value;
  const keys = str(path).split('.');
  return keys.reduce((owner, key) => member(owner, /^\d+$/.test(key) ? BigInt(key) : key, 'item'), value);
}

/** Jinja orders and compares text without regard to case unless it is told otherwise. */
function sortKey(item: Value, exact?: Value, path?: Value): Value {
  const key = at(item, path);
  return typeof key === 'string' && !truthy(exact) ? key.toLowerCase() : key;
}

function sorted(list: Value | undefined, reverse?: Value, exact?: Value, path?: Value): Value[] {
  const sign = truthy(reverse) ? -1 : 1;
  return items(list).sort((a, b) => sign * compare(sortKey(a, exact, path), sortKey(b, exact, path)));
}

function selecting(keep: boolean, by: 'item' | 'attribute'): Callable {
  return ([list, ...rest]) => {
    const [path, test, ...others] = by === 'attribute' ? rest : [null, ...rest];
    const passes = (value: Value) =>
      test ? applyTest(str(test), [value, ...others.map((each) => each ?? null)]) : truthy(value);
    return items(list).filter((item) => passes(at(item, path)) === keep);
  };
}

function toFloat(value: Value | undefined): number | undefined {
  if (isNumeric(value)) return Number(value);
  return /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(str(value)) ? Number(str(value)) : undefined;
}

function round(value: Value | undefined, digits: Value = 0n, method: Value = 'common'): Value {
  const scale = 10 ** Number(digits);
  const scaled = Number(value) * scale;
  if (method !== 'common') return (method === 'ceil' ? Math.ceil(scaled) : Math.floor(scaled)) / scale;
  // Python sends an exact half to the even neighbour; toFixed sends it away from zero.
  const isHalf = Math.abs((Number(value) * 2 ** (Number(digits) + 1)) % 2) === 1;
  const rounded =
    isHalf || scale < 1
      ? (Math.abs(scaled % 1) === 0.5 ? 2 * Math.round(scaled / 2) : Math.round(scaled)) / scale
      : Number(Number(value).toFixed(Number(digits)));
  return typeof value === 'bigint' ? BigInt(Math.round(rounded)) : rounded;
}

export function toJson(value: Value, sortKeys: boolean): string {
  const text = (item: Value) => toJson(item, sortKeys);
  if (Array.isArray(value)) return `[${value.map(text).join(', ')}]`;
  if (value instanceof Map) {
    const keys = sortKeys ? items(value).sort(compare) : items(value);
    return `{${keys.map((key) => `${text(str(key))}: ${text(value.get(key) ?? null)}`).join(', ')}}`;
  }
  if (value === null || typeof value === 'boolean') return String(value);
  if (isNumeric(value)) return repr(value);
  return JSON.stringify(str(value)).replace(/[\u0080-\uffff]/g, unicodeEscape);
}

const unicodeEscape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
const ofText =
  (name: keyof typeof STRING_METHODS): Callable =>
  ([text, ...rest], keywords) =>
    STRING_METHODS[name](str(text), rest, keywords);
const unchanged: Callable = ([value = null]) => value;
const length: Callable = ([value]) => BigInt(items(value).length);
const nothing = new Missing('the item of an empty list');
const fallback = callable('value default_value boolean', (value = null, other = '', ifFalse) =>
  value instanceof Missing || (truthy(ifFalse) && !truthy(value)) ? other : value,
);

export function literalFilter(write: typeof literal): Callable {
  return ([value = null]) =>
    (Array.isArray(value) ? value : [value])
      .map((item) => write(item === null || isNumeric(item) ? item : str(item)))
      .join(', ') || 'NULL';
}

const FILTERS: Record<string, Callable> = {
  lower: ofText('lower'),
  upper: ofText('upper'),
  capitalize: ofText('capitalize'),
  trim: ofText('strip'),
  replace: ofText('replace'),
  title: ([text]) => str(text).replace(/[^-\s({[<]+/g, STRING_METHODS.capitalize),
  string: ([value]) => str(value),
  format: ([text, ...values], keywords) =>
    percent(str(text), keywords.size > 0 ? keywords : tuple(...values)),
  indent: callable('s width first', (text, width = 4n, first) => {
    const margin = str(typeof width === 'string' ? width : OPERATORS['*'](' ', width));
    return (truthy(first) ? margin : '') + str(text).replace(/\n(?=.)/g, () => `\n${margin}`);
  }),
  default: fallback,
  d: fallback,
  length,
  count: length,
  int: callable('value default', (value, otherwise = 0n) => {
    if (/^[-+]?\d+$/.test(str(value))) return BigInt(str(value));
    const float = toFloat(value);
    return float === undefined ? otherwise : BigInt(Math.trunc(float));
  }),
  float: callable('value default', (value, otherwise = 0) => toFloat(value) ?? otherwise),
  abs: ([value = null]) => (compare(value, 0n) < 0 ? OPERATORS['-'](0n, value) : value),
  round: callable('value precision method', round),
  list: ([value]) => items(value),
  items: ([value]) => pairs(value).map((pair) => tuple(...pair)),
  first: ([list]) => member(items(list), 0n, 'item'),
  last: ([list]) => member(items(list), -1n, 'item'),
  reverse: ([list]) =>
    typeof list === 'string' ? Array.from(list).reverse().join('') : items(list).reverse(),
  join: callable('value d attribute', (list, glue, path) =>
    items(list)
      .map((item) => str(at(item, path)))
      .join(str(glue)),
  ),
  sort: callable('value reverse case_sensitive attribute', sorted),
  dictsort: callable('value case_sensitive by reverse', (dict, exact, by, reverse) =>
    sorted(
      pairs(dict).map((pair) => tuple(...pair)),
      reverse,
      exact,
      by === 'value' ? 1n : 0n,
    ),
  ),
  min: callable(
    'value case_sensitive attribute',
    (list, ...how) => sorted(list, false, ...how)[0] ?? nothing,
  ),
  max: callable('value case_sensitive attribute', (list, ...how) => sorted(list, true, ...how)[0] ?? nothing),
  sum: callable('iterable attribute start', (list, path, start = 0n) =>
    items(list).reduce((total, item) => OPERATORS['+'](total, at(item, path)), start),
  ),
  unique: callable('value case_sensitive attribute', (list, exact, path) => {
    const seen = new Set<string>();
    return items(list).filter((item) => seen.size < seen.add(repr(sortKey(item, exact, path))).size);
  }),
  map: ([list, name, ...rest], keywords) =>
    items(list).map((item) => {
      if (name) return filterNamed(str(name))([item, ...rest], keywords);
      const value = at(item, keywords.get('attribute'));
      return value instanceof Missing ? (keywords.get('default') ?? value) : value;
    }),
  select: selecting(true, 'item'),
  reject: selecting(false, 'item'),
  selectattr: selecting(true, 'attribute'),
  rejectattr: selecting(false, 'attribute'),
  tojson: ([value = null]) => toJson(value, true).replace(/[<>&']/g, unicodeEscape),
  literal: literalFilter(literal),
  safe: unchanged,
  // These mark a type for YAML values, and change nothing elsewhere.
  as_text: unchanged,
  as_bool: unchanged,
  as_number: unchanged,
  as_native: unchanged,
};
