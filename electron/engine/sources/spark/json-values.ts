import { sparkLiteral } from '../../compute/spark/sql.ts';
import type { Outline } from '../typing/json/outline.ts';
import { findField, type Shape, sqlType } from '../typing/shape.ts';
import { itemsOf, NUMBER, STRING, unquoted } from './json-grammar.ts';
import { NeedsLocal } from './needs-local.ts';
import { numberText } from './numbers.ts';
import { bind, contains, extractAll, replaceAll, sparkType } from './sql.ts';

interface Scope {
  /** The object at hand has been taken apart into `items_<depth>` and `keys_<depth>`. */
  depth: number;
  /** The JSON that stands for each number that Spark could not judge. */
  respelt: ReadonlyMap<string, string>;
}

/** Spark's planner takes a pass for each function inside another, and gives up after a hundred. */
const MAX_TYPED_DEPTH = 8;

export function keysOf(depth: number): string {
  return `transform(filter(items_${depth}, (item, at) -> at % 2 = 0), name -> ${unquoted('name')})`;
}

/** The value of a field, under whichever of its spellings the object has it. Of a repeated key, the first counts. */
export function fieldValue(spellings: readonly [string, Outline][], target: Shape, scope: Scope): string {
  const { depth } = scope;
  const values = spellings.map(([key, outline]) => {
    const json = `get(items_${depth}, 2 * array_position(keys_${depth}, ${sparkLiteral(key)})::INTEGER - 1)`;
    return bind(`json_${depth + 1}`, json, convert(outline, target, { ...scope, depth: depth + 1 }));
  });
  return values.length > 0 ? `coalesce(${values.join(', ')})` : nullOf(target);
}

/** The value that is written in `json_<depth>`. */
function convert(outline: Outline, target: Shape, scope: Scope): string {
  const { depth } = scope;
  if (depth > MAX_TYPED_DEPTH)
    throw new NeedsLocal(`its JSON columns are nested more than ${MAX_TYPED_DEPTH} levels deep`);
  const json = `json_${depth}`;
  const { shape, element, fields } = outline;
  if (shape.kind === 'empty') return nullOf(target);
  const unlessNull = (value: string) => `CASE WHEN ${json} <> 'null' THEN ${value} END`;
  if (target.kind === 'text')
    return unlessNull(outline.holdsOnlyStrings ? unquoted(json) : asText(json, shape, scope));
  if (target.kind === 'list' && element) {
    const inner = convert(element, target.element, { ...scope, depth: depth + 1 });
    return unlessNull(`transform(${itemsOf(json)}, json_${depth + 1} -> ${inner})`);
  }
  if (target.kind === 'struct') {
    const entries = target.fields.map(
      ({ name, shape: own }) =>
        `${sparkLiteral(name)}, ${fieldValue(findField(fields, name)?.spellings ?? [], own, scope)}`,
    );
    const struct = `named_struct(${entries.join(', ')})`;
    return unlessNull(bind(`items_${depth}`, itemsOf(json), bind(`keys_${depth}`, keysOf(depth), struct)));
  }
  // The whole number -0 is 0, and Spark reads no sign before NaN.
  const bare = target.kind === 'double' ? replaceAll(json, '^-(?=0$|[nN])') : json;
  return unlessNull(`CAST(${bare} AS ${sparkType(sqlType(target))})`);
}

/** Any value as text: a string as what it says, and the rest as compact JSON. */
function asText(json: string, { kind }: Shape, { respelt }: Scope): string {
  const isNumber = (token: string) => contains(token, String.raw`^-?\d`);
  const pairs = `map(${[...respelt].flat().map(sparkLiteral).join(', ')})`;
  const judged = (token: string) => (respelt.size > 0 ? `coalesce(${pairs}[${token}], ${token})` : token);
  const escaped = replaceAll(`to_json(array(${unquoted('token')}))`, String.raw`\A\[|\]\z`);
  const compact = String.raw`array_join(transform(${extractAll(json, String.raw`${STRING}|${NUMBER}|\S`)}, written -> ${bind(
    'token',
    judged('written'),
    String.raw`CASE WHEN ${isNumber('token')} THEN ${numberText('token', 'inside')} WHEN contains(token, '\\') THEN ${escaped} ELSE token END`,
  )}), '')`;
  const isScalar = kind !== 'text' && kind !== 'list' && kind !== 'struct';
  return bind(
    'alone',
    judged(json),
    `CASE WHEN startswith(alone, '"') THEN ${unquoted('alone')}
      WHEN ${isNumber('alone')} THEN ${numberText('alone', 'alone')} ELSE ${isScalar ? 'alone' : compact} END`,
  );
}

function nullOf(shape: Shape): string {
  return `NULL::${sparkType(sqlType(shape))}`;
}
