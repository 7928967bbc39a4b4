import { parse } from 'yaml';
import { TarnError, type Place } from '../../errors.ts';
import { toJson } from './jinja/filters.ts';
import { Scope, type Globals } from './jinja/scope.ts';
import { Jump, render } from './jinja/statements.ts';
import {
  callable,
  fault,
  fromPlain,
  instance,
  items,
  own,
  pairs,
  requireLength,
  str,
  truthy,
  tuple,
  type Callable,
  type Value,
} from './jinja/values.ts';
import { createHash } from 'node:crypto';

export type Environment = Readonly<Record<string, string | undefined>>;

/** YAML, or JSON, with `1` and `1.0` kept apart as Python keeps them. */
export function parseValue(text: string): Value {
  return fromPlain(
    parse(text, { intAsBigInt: true, merge: true, uniqueKeys: false, logLevel: 'error' }),
    'float',
  );
}

const dict: Callable = ([start], keywords) => new Map([...pairs(start), ...keywords]);
const raise: Callable = ([message]) => {
  throw fault(str(message));
};
const zip: Callable = (lists) => {
  const all = lists.map(items);
  const length = Math.min(...all.map((list) => list.length));
  return Array.from({ length }, (_, index) => tuple(...all.map((list) => list[index] ?? null)));
};
const parsing = callable('string default', (text, fallback = null) => {
  try {
    return parseValue(str(text));
  } catch {
    return fallback;
  }
});

const FUNCTIONS: Record<string, Value> = {
  return: ([value = null]) => {
    throw new Jump('return', value);
  },
  range: (bounds) => {
    const [start = 0, stop = 0, step = 1] = (bounds.length === 1 ? [0n, ...bounds] : bounds).map(Number);
    const length = Math.max(0, Math.ceil((stop - start) / step));
    requireLength(length);
    return Array.from({ length }, (_, index) => BigInt(start + index * step));
  },
  dict,
  namespace: dict,
  zip,
  zip_strict: zip,
  set: ([list]) => [...new Set(items(list))],
  tojson: callable('value default sort_keys', (value = null, _, sort) => toJson(value, truthy(sort))),
  fromjson: parsing,
  fromyaml: parsing,
  local_md5: ([text]) => createHash('md5').update(str(text)).digest('hex'),
  dbt_version: '1.10.15',
  log: () => '',
  print: () => '',
  exceptions: instance('<exceptions>', {
    raise_compiler_error: raise,
    raise_not_implemented: raise,
    raise_database_error: raise,
    raise_fail_fast_error: raise,
    warn: () => '',
  }),
};

/** The names that dbt gives every template, those in YAML files included. */
export function baseContext(environment: Environment): Globals {
  const envVar = callable('var default', (given, fallback) => {
    const name = str(given);
    const value = own(environment, name) ?? fallback;
    if (value !== undefined) return value;
    throw fault(
      `The environment variable ${name} is not set.`,
      `Set it, or give a default: env_var('${name}', 'value').`,
    );
  });
  return (name) => (name === 'env_var' ? envVar : own(FUNCTIONS, name));
}

/** Renders the text in a YAML value. One that ends in `as_bool`, `as_number` or `as_native` takes that type. */
export function renderYaml(value: unknown, globals: Globals, place: Place): unknown {
  if (Array.isArray(value)) return value.map((item) => renderYaml(item, globals, place));
  if (isMapping(value)) {
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, renderYaml(item, globals, place)]),
    );
  }
  if (typeof value !== 'string' || !/\{[{%#]/.test(value)) return value;
  const text = render({ file: place.file ?? '', line: place.line, text: value }, new Scope(globals));
  const [, kind] = /\|\s*as_(bool|number|native)[\s)]*-?\}\}\s*$/.exec(value) ?? [];
  if (!kind) return text;
  const typed: unknown = parse(text, { logLevel: 'silent' });
  if (kind === 'native' || (typeof typed).startsWith(kind)) return typed;
  throw new TarnError('invalid', `"${text}" cannot be converted by as_${kind}.`, place);
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
