import { TarnError } from '../../../errors.ts';

/** Python's values: an int is a bigint, a float a number, a dict a Map, and a tuple a frozen array. */
export type Value =
  null | boolean | bigint | number | string | Value[] | Dict | Callable | Instance | Missing;
export type Dict = Map<Value, Value>;
export type Callable = (values: Value[], keywords: Dict) => Value;

/** Jinja's Undefined: it prints as nothing and is false, and any other use of it is an error. */
export class Missing {
  constructor(readonly name: string) {}

  error(): TarnError {
    return fault(`"${this.name}" is undefined.`);
  }
}

/** An object with attributes. A template reaches only these, never a property of a JavaScript object. */
export class Instance {
  constructor(
    readonly text: string,
    readonly attribute: (name: string) => Value | undefined,
    readonly call?: Callable,
  ) {}
}

const MAX_LENGTH = 5_000_000;

export function fault(message: string, hint?: string): TarnError {
  return new TarnError('invalid', message, hint ? { hint } : {});
}

export function requireLength(length: number): void {
  if (length > MAX_LENGTH) throw fault('The template builds a value that is too large.');
}

export function own<T>(record: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(record, name) ? record[name] : undefined;
}

export function instance(text: string, attributes: Record<string, Value>, call?: Callable): Instance {
  return new Instance(text, (name) => own(attributes, name), call);
}

/** A function whose parameters, named in one string, can be given by position or by keyword. */
export function callable(names: string, work: (...values: (Value | undefined)[]) => Value): Callable {
  const parameters = names.split(' ');
  return (values, keywords) =>
    work(...parameters.map((name, index) => (index < values.length ? values[index] : keywords.get(name))));
}

export function invoke(target: Value, values: Value[], keywords: Dict = new Map()): Value {
  if (typeof target === 'function') return target(values, keywords);
  if (target instanceof Instance && target.call) return target.call(values, keywords);
  throw target instanceof Missing ? target.error() : fault(`${repr(target)} cannot be called.`);
}

export function tuple(...items: Value[]): Value[] {
  Object.freeze(items);
  return items;
}

export function truthy(value: Value | undefined): boolean {
  if (Array.isArray(value)) return value.length > 0;
  return value instanceof Map ? value.size > 0 : !(value instanceof Missing) && Boolean(value);
}

export function isNumeric(value: Value | undefined): value is bigint | number | boolean {
  return ['bigint', 'number', 'boolean'].includes(typeof value);
}

export function str(value: Value | undefined): string {
  if (value === undefined || value instanceof Missing) return '';
  return typeof value === 'string' ? value : repr(value);
}

export function repr(value: Value): string {
  if (value === null) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number') return floatText(value);
  if (typeof value === 'function') return '<function>';
  if (typeof value === 'string') {
    const escaped = value.replaceAll('\\', '\\\\').replaceAll('\n', '\\n').replaceAll('\t', '\\t');
    return value.includes("'") && !value.includes('"')
      ? `"${escaped}"`
      : `'${escaped.replaceAll("'", "\\'")}'`;
  }
  if (value instanceof Map) return `{${[...value].map((pair) => pair.map(repr).join(': ')).join(', ')}}`;
  if (!Array.isArray(value)) return value instanceof Instance ? value.text : 'Undefined';
  const listed = value.map(repr).join(', ');
  return Object.isFrozen(value) ? `(${listed}${value.length === 1 ? ',' : ''})` : `[${listed}]`;
}

function floatText(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e16))
    return value.toExponential().replace(/(?<=e[-+])\d$/, '0$&');
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}

export function items(value: Value | undefined): Value[] {
  if (Array.isArray(value)) return [...value];
  if (value instanceof Map) return [...value.keys()];
  if (typeof value === 'string') return Array.from(value);
  if (value === undefined || value instanceof Missing) return [];
  throw fault(`${repr(value)} is not a list.`);
}

export function pairs(value: Value | undefined): [Value, Value][] {
  if (value instanceof Map) return [...value];
  return items(value).map((pair) => {
    const [key = null, item = null] = items(pair);
    return [key, item];
  });
}

/** From parsed YAML or JSON. A whole number is an int, unless ints already came as bigints. */
export function fromPlain(value: unknown, wholeNumbers: 'int' | 'float' = 'int'): Value {
  if (typeof value === 'number')
    return wholeNumbers === 'int' && Number.isInteger(value) ? BigInt(value) : value;
  if (typeof value === 'string' || typeof value === 'boolean' || typeof value === 'bigint') return value;
  if (value instanceof Instance) return value;
  if (Array.isArray(value)) return value.map((item) => fromPlain(item, wholeNumbers));
  if (typeof value !== 'object' || value === null) return null;
  return new Map(Object.entries(value).map(([key, item]) => [key, fromPlain(item, wholeNumbers)]));
}

export function toPlain(value: Value | undefined): unknown {
  if (value === undefined || value instanceof Missing) return null;
  if (typeof value === 'bigint') return Number(value);
  if (Array.isArray(value)) return value.map(toPlain);
  if (value instanceof Map)
    return Object.fromEntries([...value].map(([key, item]) => [str(key), toPlain(item)]));
  return value instanceof Instance || typeof value === 'function' ? str(value) : value;
}
