import { sparkLiteral } from '../../compute/spark/sql.ts';
import { identifier } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import {
  type Column,
  type ColumnType,
  decimal,
  findColumn,
  sameType,
  scalarName,
  typeSql,
} from '../schema/column-type.ts';
import { commonType, exactDigits, isFloat } from '../schema/common-type.ts';
import { storedType } from '../schema/stored-type.ts';
import { asText } from './as-text.ts';
import { standsFor } from './stand-ins.ts';
import { sparkCast, sparkText, sparkTypeSql } from './types.ts';

// The rule of schema/convert.ts in Spark's SQL: a value changes its type and nothing else, or is refused.

const MAX_PRECISION = 38;

export function conform(from: readonly Column[], to: readonly Column[]): string[] {
  return to.map((column) => {
    const source = findColumn(from, column.name);
    const value = source
      ? convert(identifier(source.name), source.type, column.type, column.name, 0)
      : 'NULL';
    return `${sparkCast(value, column.type)} AS ${identifier(column.name)}`;
  });
}

/** Spark's strings may be any bytes, but DuckDB cannot read a file whose text is not UTF-8. */
export function encode(value: string, { name, type }: Column): string {
  const check = (part: string, inner: ColumnType, depth: number): string | undefined => {
    if (scalarName(inner) === 'VARCHAR') return `(${part} IS NULL OR is_valid_utf8(${part}))`;
    const item = `__tarn_item_${depth}`;
    const every = (list: string, element: ColumnType) => {
      const condition = check(item, element, depth + 1);
      return condition && `(${part} IS NULL OR forall(${list}, ${item} -> ${condition}))`;
    };
    if (inner.kind === 'list') return every(part, inner.element);
    const parts =
      inner.kind === 'map'
        ? [every(`map_keys(${part})`, inner.key), every(`map_values(${part})`, inner.value)]
        : inner.kind === 'struct'
          ? inner.fields.map((field) => check(`${part}.${identifier(field.name)}`, field.type, depth))
          : [];
    return parts.filter(Boolean).join(' AND ') || undefined;
  };
  const valid = check(value, storedType(type), 0);
  const refusal = sparkLiteral(
    `Column "${name}" holds bytes that are not UTF-8, which VARCHAR cannot store exactly.`,
  );
  return valid ? `CASE WHEN ${valid} THEN ${value} ELSE raise_error(${refusal}) END` : value;
}

function convert(value: string, from: ColumnType, to: ColumnType, column: string, depth: number): string {
  if (sameType(from, to)) return value;
  if (from.kind === 'null') return sparkCast('NULL', to);
  const inner = (part: string, source: ColumnType, target: ColumnType) =>
    convert(part, source, target, column, depth + 1);
  const item = `__tarn_item_${depth}`;

  if (from.kind === 'list' && to.kind === 'list' && (to.size === undefined || to.size === from.size)) {
    return `transform(${value}, ${item} -> ${inner(item, from.element, to.element)})`;
  }
  if (from.kind === 'map' && to.kind === 'map') {
    const key = inner(`${item}.key`, from.key, to.key);
    const entry = `struct(${key}, ${inner(`${item}.value`, from.value, to.value)})`;
    return `map_from_entries(transform(map_entries(${value}), ${item} -> ${entry}))`;
  }
  if (from.kind === 'struct' && to.kind === 'struct') {
    const fields = to.fields.map(({ name, type }) => {
      const source = findColumn(from.fields, name);
      const part = source && inner(`${value}.${identifier(source.name)}`, source.type, type);
      return `${sparkLiteral(name)}, ${part ?? sparkCast('NULL', type)}`;
    });
    return `CASE WHEN ${value} IS NOT NULL THEN named_struct(${fields.join(', ')}) END`;
  }
  return convertLeaf(value, from, to, column);
}

function convertLeaf(value: string, from: ColumnType, to: ColumnType, column: string): string {
  if (scalarName(to) === 'VARCHAR') return asText(value, from, column);
  const [source, target] = [storedType(from), storedType(to)];
  const attempt = (part: string, type: ColumnType) => `try_cast(${part} AS ${sparkTypeSql(type)})`;
  const digits = exactDigits(source);
  const common = commonType(from, to);
  let changed = attempt(value, target);
  let exact = `${attempt(changed, source)} = ${value}`;
  if (digits && isFloat(target)) {
    // By way of text and a DECIMAL, which go by the digits as they are printed.
    changed = sparkCast(sparkText(value, source), target);
    const wide = decimal(Math.min(digits.whole + digits.scale, MAX_PRECISION), digits.scale);
    exact = `${attempt(changed, wide)} = ${value}`;
  } else if (common && sameType(common, to)) {
    exact = `${changed} IS NOT NULL`;
  }
  const fits = standsFor(changed, to);
  if (fits === undefined) {
    const message = `Spark cannot turn the ${typeSql(from)} in column "${column}" into ${typeSql(to)}, a type that only DuckDB has.`;
    throw new TarnError('unsupported', message, { hint: "Give the model engine='duckdb'." });
  }
  const before = sparkLiteral(`Column "${column}" holds `);
  const after = sparkLiteral(`, which ${typeSql(to)} cannot store exactly.`);
  const refusal = `raise_error(concat(${before}, left(${sparkText(value, source)}, 80), ${after}))`;
  return `CASE WHEN ${value} IS NULL OR (${exact} AND ${fits}) THEN ${changed} ELSE ${refusal} END`;
}
