import { compare, equal, formatted } from './operators.ts';
import {
  callable,
  fault,
  Instance,
  items,
  Missing,
  own,
  pairs,
  repr,
  requireLength,
  str,
  truthy,
  tuple,
  type Dict,
  type Value,
} from './values.ts';

type Method<T> = (self: T, values: Value[], keywords: Dict) => Value;

function strip(text: string, characters: Value | undefined, sides: 'start' | 'end' | 'both'): string {
  const drops = (character = '') =>
    characters ? str(characters).includes(character) : character.trim() === '';
  let [start, end] = [0, text.length];
  if (sides !== 'end') while (start < end && drops(text[start])) start++;
  if (sides !== 'start') while (end > start && drops(text[end - 1])) end--;
  return text.slice(start, end);
}

function split(
  text: string,
  separator: Value | undefined,
  limit: Value | undefined,
  from: 'start' | 'end',
): string[] {
  const parts = separator ? text.split(str(separator)) : text.split(/\s+/).filter(Boolean);
  const most = Number(limit ?? -1);
  if (most < 0 || parts.length <= most + 1) return parts;
  const glue = separator ? str(separator) : ' ';
  const cut = from === 'start' ? most : parts.length - most;
  const [head, tail] = [parts.slice(0, cut), parts.slice(cut)];
  return from === 'start' ? [...head, tail.join(glue)] : [head.join(glue), ...tail];
}

const capitalize = (text: string) => text.charAt(0).toUpperCase() + text.slice(1).toLowerCase();
const alternatives = (value: Value | undefined) => (Array.isArray(value) ? value : [value]).map(str);

export const STRING_METHODS = {
  lower: (text) => text.toLowerCase(),
  upper: (text) => text.toUpperCase(),
  capitalize,
  title: (text) => text.replace(/\p{L}+/gu, capitalize),
  strip: (text, [characters]) => strip(text, characters, 'both'),
  lstrip: (text, [characters]) => strip(text, characters, 'start'),
  rstrip: (text, [characters]) => strip(text, characters, 'end'),
  split: (text, ...given) => callable('sep maxsplit', (by, most) => split(text, by, most, 'start'))(...given),
  rsplit: (text, ...given) => callable('sep maxsplit', (by, most) => split(text, by, most, 'end'))(...given),
  splitlines: (text) => (text ? text.replace(/\n$/, '').split('\n') : []),
  join: (text, [list]) => items(list).map(str).join(text),
  replace: (text, [old, next, count]) => {
    let left = typeof count === 'bigint' && count >= 0n ? Number(count) : Infinity;
    return text.replaceAll(str(old), (found) => (left-- > 0 ? str(next) : found));
  },
  startswith: (text, [start]) => alternatives(start).some((each) => text.startsWith(each)),
  endswith: (text, [end]) => alternatives(end).some((each) => text.endsWith(each)),
  removeprefix: (text, [start]) => (text.startsWith(str(start)) ? text.slice(str(start).length) : text),
  removesuffix: (text, [end]) =>
    text.endsWith(str(end)) ? text.slice(0, text.length - str(end).length) : text,
  find: (text, [part, start]) => BigInt(text.indexOf(str(part), Number(start ?? 0))),
  count: (text, [part]) => BigInt(text.split(str(part)).length - 1),
  isdigit: (text) => /^\d+$/.test(text),
  isalpha: (text) => /^\p{L}+$/u.test(text),
  zfill: (text, [width]) => formatted(text, `0${str(width)}`),
  format: (text, values, keywords) => {
    let next = 0;
    return text.replace(/\{\{|\}\}|\{(\w*)(?::([^}]*))?\}/g, (whole, key?: string, format?: string) => {
      if (key === undefined) return whole.charAt(0);
      const value = /^\d*$/.test(key) ? values[key ? Number(key) : next++] : keywords.get(key);
      if (value === undefined) throw fault(`There is no value for ${whole} in ${repr(text)}.`);
      return formatted(value, format ?? '');
    });
  },
} satisfies Record<string, Method<string>>;

function position(list: Value[], item: Value = null): number {
  const index = list.findIndex((other) => equal(item, other));
  if (index < 0) throw fault(`${repr(item)} is not in the list.`);
  return index;
}

/** Python's methods that change their object give None. */
function changing<T>(change: (self: T, values: Value[], keywords: Dict) => unknown): Method<T> {
  return (self, values, keywords) => {
    change(self, values, keywords);
    return null;
  };
}

const LIST_METHODS: Record<string, Method<Value[]>> = {
  append: changing((list, [item = null]) => list.push(item)),
  extend: changing((list, [more]) => items(more).forEach((item) => requireLength(list.push(item)))),
  insert: changing((list, [index, item = null]) => list.splice(Number(index), 0, item)),
  remove: changing((list, [item]) => list.splice(position(list, item), 1)),
  reverse: changing((list) => list.reverse()),
  sort: changing((list, _, keywords) =>
    list.sort((a, b) => (truthy(keywords.get('reverse')) ? compare(b, a) : compare(a, b))),
  ),
  pop: (list, [index]) => list.splice(Number(index ?? -1), 1)[0] ?? null,
  index: (list, [item]) => BigInt(position(list, item)),
  count: (list, [item = null]) => BigInt(list.filter((other) => equal(item, other)).length),
  copy: (list) => [...list],
};

const DICT_METHODS: Record<string, Method<Dict>> = {
  get: (dict, [key = null, fallback = null]) => (dict.has(key) ? (dict.get(key) ?? null) : fallback),
  keys: (dict) => [...dict.keys()],
  values: (dict) => [...dict.values()],
  items: (dict) => [...dict].map((pair) => tuple(...pair)),
  update: changing((dict, [more], keywords) =>
    [...pairs(more), ...keywords].forEach(([key, item]) => dict.set(key, item)),
  ),
  setdefault: (dict, [key = null, fallback = null]) =>
    (dict.has(key) ? dict : dict.set(key, fallback)).get(key) ?? null,
  pop: (dict, [key = null, fallback = null]) => {
    const value = dict.has(key) ? (dict.get(key) ?? null) : fallback;
    dict.delete(key);
    return value;
  },
  copy: (dict) => new Map(dict),
};

function bound<T>(methods: Record<string, Method<T>>, self: T, name: string): Value | undefined {
  const method = own(methods, name);
  return method && ((values, keywords) => method(self, values, keywords));
}

function attributeOf(owner: Value, name: string): Value | undefined {
  if (typeof owner === 'string') return bound<string>(STRING_METHODS, owner, name);
  if (Array.isArray(owner)) return bound(LIST_METHODS, owner, name);
  if (owner instanceof Map) return bound(DICT_METHODS, owner, name);
  return owner instanceof Instance ? owner.attribute(name) : undefined;
}

function itemOf(owner: Value, key: Value): Value | undefined {
  if (owner instanceof Map) return owner.get(key);
  return typeof key === 'bigint' && (typeof owner === 'string' || Array.isArray(owner))
    ? owner.at(Number(key))
    : undefined;
}

/** `owner.key` tries an attribute and then an item; `owner[key]` tries them the other way round. */
export function member(owner: Value, key: Value, first: 'attribute' | 'item'): Value {
  if (owner instanceof Missing) throw owner.error();
  const found = [attributeOf(owner, str(key)), itemOf(owner, key)].filter((value) => value !== undefined);
  return found.length === 0 ? new Missing(str(key)) : (found.at(first === 'item' ? -1 : 0) ?? null);
}

export function slice(owner: Value, [start = null, stop = null, step = null]: Value[]): Value {
  const stride = Number(step ?? 1);
  const all = stride < 0 ? items(owner).reverse() : items(owner);
  const edge = (index: Value) =>
    index === null ? undefined : stride < 0 ? -1 - Number(index) : Number(index);
  const kept = all.slice(edge(start), edge(stop)).filter((_, index) => index % stride === 0);
  return typeof owner === 'string' ? kept.map(str).join('') : kept;
}
