import { identifier } from '../../compute/sql.ts';
import { fold } from './names.ts';

/** The narrowest type that holds every value seen in a field. */
export type Shape =
  | { kind: 'empty' | 'text' | 'float' | 'double' }
  | { kind: 'integer'; type: string; digits: number; fitsDouble: boolean }
  | { kind: 'decimal'; digits: number; scale: number }
  | { kind: 'other'; type: string }
  | { kind: 'list'; element: Shape }
  | { kind: 'struct'; fields: Field[] };

export interface Field {
  name: string;
  shape: Shape;
}

export const EMPTY: Shape = { kind: 'empty' };
export const TEXT: Shape = { kind: 'text' };

const MAX_DECIMAL_DIGITS = 38;

/** What a single value of a text format can be. */
export const SCALARS = {
  text: TEXT,
  integer: { kind: 'integer', type: 'BIGINT', digits: 19, fitsDouble: true },
  long: { kind: 'integer', type: 'BIGINT', digits: 19, fitsDouble: false },
  double: { kind: 'double' },
  boolean: { kind: 'other', type: 'BOOLEAN' },
  date: { kind: 'other', type: 'DATE' },
  timestamp: { kind: 'other', type: 'TIMESTAMP' },
  instant: { kind: 'other', type: 'TIMESTAMP WITH TIME ZONE' },
} satisfies Record<string, Shape>;

/** A shape that holds the values of both, which is text when nothing narrower does. */
export function widen(a: Shape, b: Shape): Shape {
  if (a.kind === 'empty') return b;
  if (b.kind === 'empty') return a;
  if (a.kind === 'struct' && b.kind === 'struct') {
    return { kind: 'struct', fields: widenFields([...a.fields, ...b.fields]) };
  }
  if (a.kind === 'list' && b.kind === 'list') return { kind: 'list', element: widen(a.element, b.element) };
  if (a.kind === 'other' && b.kind === 'other') {
    if (a.type === b.type) return a;
    return [a.type, b.type].sort().join() === 'DATE,TIMESTAMP' ? SCALARS.timestamp : TEXT;
  }
  return widenNumbers(a, b) ?? widenNumbers(b, a) ?? TEXT;
}

function widenNumbers(a: Shape, b: Shape): Shape | undefined {
  if (a.kind === 'integer' && b.kind === 'integer') {
    return { ...(a.digits >= b.digits ? a : b), fitsDouble: a.fitsDouble && b.fitsDouble };
  }
  if (a.kind === 'float' && b.kind === 'float') return a;
  if (a.kind === 'float' || a.kind === 'double') {
    const fits = b.kind === 'float' || b.kind === 'double' || (b.kind === 'integer' && b.fitsDouble);
    if (fits) return SCALARS.double;
  }
  if (a.kind === 'decimal' && (b.kind === 'decimal' || b.kind === 'integer')) {
    const digits = Math.max(a.digits, b.digits);
    const scale = Math.max(a.scale, b.kind === 'decimal' ? b.scale : 0);
    if (digits + scale <= MAX_DECIMAL_DIGITS) return { kind: 'decimal', digits, scale };
  }
  return undefined;
}

/** One field for each name, spelt and ordered as it first appears. */
export function widenFields(fields: readonly Field[]): Field[] {
  const byName = new Map<string, Field>();
  for (const { name, shape } of fields) {
    const known = byName.get(fold(name)) ?? { name, shape: EMPTY };
    byName.set(fold(name), { name: known.name, shape: widen(known.shape, shape) });
  }
  return [...byName.values()];
}

export function findField<T extends { name: string }>(fields: readonly T[], name: string): T | undefined {
  return fields.find((field) => fold(field.name) === fold(name));
}

/** Gives text to what has no type of its own: a field with no values yet, or an object with no fields. */
export function settle(shape: Shape): Shape {
  if (shape.kind === 'list') return { kind: 'list', element: settle(shape.element) };
  if (shape.kind !== 'struct') return shape.kind === 'empty' ? TEXT : shape;
  const fields = shape.fields.map((field) => ({ ...field, shape: settle(field.shape) }));
  return fields.length > 0 ? { kind: 'struct', fields } : TEXT;
}

export function sqlType(shape: Shape): string {
  switch (shape.kind) {
    case 'empty':
    case 'text':
      return 'VARCHAR';
    case 'float':
      return 'FLOAT';
    case 'double':
      return 'DOUBLE';
    case 'decimal':
      return `DECIMAL(${shape.digits + shape.scale}, ${shape.scale})`;
    case 'integer':
    case 'other':
      return shape.type;
    case 'list':
      return `${sqlType(shape.element)}[]`;
    case 'struct':
      return `STRUCT(${shape.fields.map((field) => `${identifier(field.name)} ${sqlType(field.shape)}`).join(', ')})`;
  }
}
