import {
  fault,
  Instance,
  isNumeric,
  items,
  Missing,
  repr,
  requireLength,
  str,
  tuple,
  type Value,
} from './values.ts';

export function equal(a: Value, b: Value): boolean {
  if (isNumeric(a) && isNumeric(b)) return compare(a, b) === 0;
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, index) => equal(item, b[index] ?? null));
  if (a instanceof Map && b instanceof Map) {
    return a.size === b.size && [...a].every(([key, item]) => b.has(key) && equal(item, b.get(key) ?? null));
  }
  if (a instanceof Instance && b instanceof Instance) return a.text === b.text;
  return a === b || (a instanceof Missing && b instanceof Missing);
}

export function compare(a: Value, b: Value): number {
  if ((isNumeric(a) && isNumeric(b)) || (typeof a === 'string' && typeof b === 'string'))
    return a < b ? -1 : Number(a > b);
  if (a instanceof Moment && b instanceof Moment) return a.time - b.time;
  if (!Array.isArray(a) || !Array.isArray(b)) throw mismatch('<', a, b);
  const orders = a.slice(0, b.length).map((item, index) => compare(item, b[index] ?? null));
  return orders.find(Boolean) ?? a.length - b.length;
}

/** A date, a time or a span, in milliseconds. */
export class Moment extends Instance {
  constructor(
    shown: Instance,
    readonly time: number,
    readonly arithmetic: (sign: 1 | -1, other: Moment) => Value,
  ) {
    super(shown.text, shown.attribute);
  }
}

function contains(item: Value, within: Value): boolean {
  if (typeof within === 'string' && typeof item === 'string') return within.includes(item);
  return items(within).some((other) => equal(item, other));
}

function mismatch(operator: string, a: Value, b: Value) {
  const missing = [a, b].find((value) => value instanceof Missing);
  return (
    missing?.error() ??
    fault(
      `${repr(a)} ${operator} ${repr(b)} cannot be computed.`,
      'Convert one side with | int, | float or | string.',
    )
  );
}

function arithmetic(
  operator: string,
  float: (a: number, b: number) => number,
  int?: (a: bigint, b: bigint) => bigint | number,
) {
  return (a: Value, b: Value): Value => {
    if (!isNumeric(a) || !isNumeric(b)) throw mismatch(operator, a, b);
    if (/[/%]/.test(operator) && Number(b) === 0) throw fault('The template divides by zero.');
    return int && typeof a !== 'number' && typeof b !== 'number'
      ? int(BigInt(a), BigInt(b))
      : float(Number(a), Number(b));
  };
}

const modulo = (a: bigint, b: bigint) => ((a % b) + b) % b;
const add = arithmetic(
  '+',
  (a, b) => a + b,
  (a, b) => a + b,
);
const subtract = arithmetic(
  '-',
  (a, b) => a - b,
  (a, b) => a - b,
);
const multiply = arithmetic(
  '*',
  (a, b) => a * b,
  (a, b) => a * b,
);
const remainder = arithmetic('%', (a, b) => a - b * Math.floor(a / b), modulo);

function joined(a: string, b: string): string {
  requireLength(a.length + b.length);
  return a + b;
}

function times(a: Value, b: Value): Value {
  if (typeof a === 'bigint' && (typeof b === 'string' || Array.isArray(b))) return times(b, a);
  if (typeof b !== 'bigint' || (typeof a !== 'string' && !Array.isArray(a))) return multiply(a, b);
  const length = Math.max(0, Number(b));
  requireLength(Math.max(a.length, 1) * length);
  return typeof a === 'string' ? a.repeat(length) : Array.from({ length }).flatMap(() => a);
}

/** One value under a format such as `02d` or `.2f`, which `%` and `str.format` share. */
export function formatted(value: Value, format: string): string {
  const match = /^(0?)(\d{0,3})(?:\.(\d\d?))?([sdifr]?)$/.exec(format);
  if (!match) throw fault(`The format "${format}" is not supported.`);
  const [, zero, width, digits = '6', kind] = match;
  let text = kind === 'r' ? repr(value) : str(value);
  if (kind === 'f') text = Number(text).toFixed(Number(digits));
  if (kind === 'd' || kind === 'i') text = text.replace(/\..*/, '');
  if (zero && text.startsWith('-')) return `-${text.slice(1).padStart(Number(width) - 1, '0')}`;
  return text.padStart(Number(width), zero || ' ');
}

export function percent(text: string, given: Value): string {
  const values = Array.isArray(given) && Object.isFrozen(given) ? [...given] : [given];
  return text.replace(/%(?:\((\w+)\))?([-\d.]*[a-z%])/g, (_, key: string | undefined, format: string) => {
    if (format === '%') return '%';
    const value = key && given instanceof Map ? given.get(key) : values.shift();
    if (value === undefined) throw fault(`There are too few values for ${repr(text)}.`);
    return formatted(value, format);
  });
}

export const OPERATORS = {
  '==': equal,
  '!=': (a, b) => !equal(a, b),
  '<': (a, b) => compare(a, b) < 0,
  '<=': (a, b) => compare(a, b) <= 0,
  '>': (a, b) => compare(a, b) > 0,
  '>=': (a, b) => compare(a, b) >= 0,
  in: contains,
  'not in': (a, b) => !contains(a, b),
  '~': (a, b) => joined(str(a), str(b)),
  '+': (a, b) => {
    if (typeof a === 'string' && typeof b === 'string') return joined(a, b);
    if (a instanceof Moment && b instanceof Moment) return a.arithmetic(1, b);
    if (!Array.isArray(a) || !Array.isArray(b)) return add(a, b);
    requireLength(a.length + b.length);
    return Object.isFrozen(a) ? tuple(...a, ...b) : [...a, ...b];
  },
  '-': (a, b) => (a instanceof Moment && b instanceof Moment ? a.arithmetic(-1, b) : subtract(a, b)),
  '*': times,
  '/': arithmetic('/', (a, b) => a / b),
  '//': arithmetic(
    '//',
    (a, b) => Math.floor(a / b),
    (a, b) => (a - modulo(a, b)) / b,
  ),
  '%': (a, b) => (typeof a === 'string' ? percent(a, b) : remainder(a, b)),
  '**': arithmetic('**', Math.pow, (a, b) => {
    requireLength(String(a).length * Number(b) * 100);
    return b < 0n ? Number(a) ** Number(b) : a ** b;
  }),
} satisfies Record<string, (a: Value, b: Value) => Value>;

export type Operator = keyof typeof OPERATORS;
