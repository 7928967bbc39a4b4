import type { SparkColumn, SparkType } from '../../compute/spark/types.ts';
import { TarnError } from '../../errors.ts';
import {
  type Column,
  type ColumnType,
  decimal,
  SCALAR_NAMES,
  scalar,
  scalarName,
  typeSql,
} from '../schema/column-type.ts';
import { refuseRepeats } from '../schema/describe.ts';
import { DELTA_NAMES, storedType } from '../schema/stored-type.ts';

// Spark's types are Delta's, so it sees every column in its stored form: a UUID as text, a HUGEINT as a DECIMAL.

const SPELLINGS: Partial<Record<string, string>> = {
  VARCHAR: 'STRING',
  BLOB: 'BINARY',
  TIMESTAMP: 'TIMESTAMP_NTZ',
  'TIMESTAMP WITH TIME ZONE': 'TIMESTAMP_LTZ',
};

/** The Spark type that holds a column's stored values. */
export function sparkTypeSql(type: ColumnType): string {
  const stored = storedType(type);
  if (stored.kind === 'list') return `ARRAY<${sparkTypeSql(stored.element)}>`;
  if (stored.kind === 'map') return `MAP<${sparkTypeSql(stored.key)}, ${sparkTypeSql(stored.value)}>`;
  if (stored.kind === 'struct') return `STRUCT<${sparkSchema(stored.fields)}>`;
  return SPELLINGS[typeSql(stored)] ?? typeSql(stored);
}

/** A reader's schema is parsed apart from any query, where only backticks are sure to quote a name. */
export function sparkSchema(columns: readonly Column[]): string {
  return columns
    .map(({ name, type }) => `\`${name.replaceAll('`', '``')}\` ${sparkTypeSql(type)}`)
    .join(', ');
}

export function sparkCast(value: string, type: ColumnType): string {
  return `CAST(${value} AS ${sparkTypeSql(type)})`;
}

/** A stored scalar as text. An instant ends in its offset, as in DuckDB: the session is in UTC. */
export function sparkText(value: string, type: ColumnType): string {
  const text = `CAST(${value} AS STRING)`;
  return scalarName(type) === 'TIMESTAMP WITH TIME ZONE' ? `concat(${text}, '+00')` : text;
}

/** Refuses columns that are not fit to store. */
export function fromSpark(columns: readonly SparkColumn[]): Column[] {
  refuseRepeats('column', columns);
  return columns.map(({ name, type }) => ({ name, type: lakeType(type, name) }));
}

function lakeType(type: SparkType, column: string): ColumnType {
  const inner = (part: SparkType) => lakeType(part, column);
  switch (type.kind) {
    case 'decimal':
      return decimal(type.precision, type.scale);
    case 'array':
      return { kind: 'list', element: inner(type.element) };
    case 'map':
      return { kind: 'map', key: inner(type.key), value: inner(type.value) };
    case 'struct':
      refuseRepeats('field', type.fields);
      return { kind: 'struct', fields: type.fields.map(({ name, type }) => ({ name, type: inner(type) })) };
    case 'scalar': {
      if (type.name === 'void') return { kind: 'null' };
      const name = SCALAR_NAMES.find((candidate) => DELTA_NAMES[candidate] === type.name);
      if (name) return scalar(name);
      const message = `Column "${column}" has the Spark type ${type.name}, which the lake cannot store.`;
      throw new TarnError('unsupported', message, {
        hint: 'Cast it in the SELECT, to a number or a STRING.',
      });
    }
  }
}
