import {
  type Column,
  type ColumnType,
  decimal,
  findColumn,
  sameType,
  scalar,
  type ScalarName,
  scalarName,
} from './column-type.ts';

interface IntegerRange {
  name: ScalarName;
  signed: boolean;
  /** Not counting the sign. */
  bits: number;
}

/** Narrowest first. */
const INTEGERS: IntegerRange[] = (['TINYINT', 'SMALLINT', 'INTEGER', 'BIGINT', 'HUGEINT'] as const).flatMap(
  (name, index) => [
    { name, signed: true, bits: (8 << index) - 1 },
    { name: `U${name}` as const, signed: false, bits: 8 << index },
  ],
);

/** In each of these, a later type holds the values of an earlier one. */
const LADDERS: ScalarName[][] = [
  ['DATE', 'TIMESTAMP_S', 'TIMESTAMP_MS', 'TIMESTAMP', 'TIMESTAMP_NS'],
  ['TIME', 'TIME_NS'],
  ['FLOAT', 'DOUBLE'],
];

const MAX_PRECISION = 38;

/**
 * The narrowest type for the values of both, if there is one. A few pairs have a type that holds nearly all
 * values (BIGINT and DOUBLE, say); `convert` refuses the rest one by one. With `textAbsorbs`, text in `b`
 * holds whatever stands at the same place in `a`.
 */
export function commonType(a: ColumnType, b: ColumnType, textAbsorbs = false): ColumnType | undefined {
  if (sameType(a, b) || b.kind === 'null') return a;
  if (a.kind === 'null') return b;
  if (a.kind === 'list' && b.kind === 'list') {
    const element = commonType(a.element, b.element, textAbsorbs);
    return element && { kind: 'list', element, ...(a.size === b.size && { size: a.size }) };
  }
  if (a.kind === 'map' && b.kind === 'map') {
    const key = commonType(a.key, b.key);
    const value = commonType(a.value, b.value);
    return key && value && { kind: 'map', key, value };
  }
  if (a.kind === 'struct' && b.kind === 'struct') return commonStruct(a.fields, b.fields, textAbsorbs);
  if ((textAbsorbs || isText(a)) && isText(b)) return scalar('VARCHAR');
  return higherRung(a, b) ?? commonNumber(a, b);
}

function commonStruct(a: Column[], b: Column[], textAbsorbs: boolean): ColumnType | undefined {
  const fields: Column[] = [];
  for (const field of a) {
    const type = commonType(field.type, findColumn(b, field.name)?.type ?? field.type, textAbsorbs);
    if (!type) return undefined;
    fields.push({ name: field.name, type });
  }
  return { kind: 'struct', fields: [...fields, ...b.filter(({ name }) => !findColumn(a, name))] };
}

function isText(type: ColumnType): boolean {
  return type.kind === 'enum' || ['VARCHAR', 'JSON', 'UUID'].includes(scalarName(type) ?? '');
}

function higherRung(a: ColumnType, b: ColumnType): ColumnType | undefined {
  if (a.kind !== 'scalar' || b.kind !== 'scalar') return undefined;
  const ladder = LADDERS.find((names) => names.includes(a.name) && names.includes(b.name));
  return ladder && (ladder.indexOf(a.name) > ladder.indexOf(b.name) ? a : b);
}

function commonNumber(a: ColumnType, b: ColumnType): ColumnType | undefined {
  const [rangeA, rangeB] = [integerRange(a), integerRange(b)];
  if (rangeA && rangeB) {
    const holds = (wide: IntegerRange, narrow: IntegerRange) =>
      wide.bits >= narrow.bits && (wide.signed || !narrow.signed);
    return scalar(INTEGERS.find((range) => holds(range, rangeA) && holds(range, rangeB))?.name ?? 'HUGEINT');
  }
  const [digitsA, digitsB] = [exactDigits(a), exactDigits(b)];
  if (digitsA && digitsB) {
    const scale = Math.max(digitsA.scale, digitsB.scale);
    return decimal(Math.min(Math.max(digitsA.whole, digitsB.whole) + scale, MAX_PRECISION), scale);
  }
  return (digitsA && isFloat(b)) || (digitsB && isFloat(a)) ? scalar('DOUBLE') : undefined;
}

function integerRange(type: ColumnType): IntegerRange | undefined {
  return INTEGERS.find(({ name }) => name === scalarName(type));
}

/** The digits on each side of the point, for an integer or decimal type. */
export function exactDigits(type: ColumnType): { whole: number; scale: number } | undefined {
  if (type.kind === 'decimal') return { whole: type.precision - type.scale, scale: type.scale };
  const range = integerRange(type);
  return range && { whole: Math.ceil(range.bits * Math.log10(2)), scale: 0 };
}

export function isFloat(type: ColumnType): boolean {
  return scalarName(type) === 'FLOAT' || scalarName(type) === 'DOUBLE';
}
