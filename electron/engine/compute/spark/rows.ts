import {
  DuckDBBlobValue,
  DuckDBDateValue,
  DuckDBDecimalValue,
  DuckDBTimestampValue,
  type Json,
} from '@duckdb/node-api';
import { tableFromIPC } from '@uwdata/flechette';
import { DAY_MS } from '../../days.ts';
import { TarnError } from '../../errors.ts';
import type { SparkColumn, SparkScalar, SparkType } from './types.ts';

const EXACT = { useBigInt: true, useDecimalInt: true, useBigIntTimestamp: true };

/** The rows of one Arrow batch, with each value as `Session.rows` gives it. */
export function decodeRows(batch: Uint8Array, columns: SparkColumn[]): Record<string, Json>[] {
  // The copy aligns the bytes, which typed arrays need.
  const table = tableFromIPC(new Uint8Array(batch), EXACT);
  const fields = columns.map((column, index) => ({ ...column, values: table.getChildAt(index) }));
  return Array.from({ length: table.numRows }, (_, row) =>
    Object.fromEntries(fields.map(({ name, type, values }) => [name, toJson(values.at(row), type)])),
  );
}

function toJson(value: unknown, type: SparkType): Json {
  if (value === null || value === undefined) return null;
  switch (type.kind) {
    case 'scalar':
      return scalarToJson(value, type.name);
    case 'decimal':
      return new DuckDBDecimalValue(BigInt(value as bigint), type.precision, type.scale).toString();
    case 'array':
      return Array.from(value as ArrayLike<unknown>, (each) => toJson(each, type.element));
    case 'map':
      return (value as [unknown, unknown][]).map(([key, each]) => ({
        key: toJson(key, type.key),
        value: toJson(each, type.value),
      }));
    case 'struct': {
      const struct = value as Record<string, unknown>;
      return Object.fromEntries(type.fields.map(({ name, type }) => [name, toJson(struct[name], type)]));
    }
  }
}

function scalarToJson(value: unknown, name: SparkScalar): Json {
  switch (name) {
    case 'boolean':
    case 'byte':
    case 'short':
    case 'integer':
    case 'string':
      return value as Json;
    case 'long':
      return (value as bigint).toString();
    case 'float':
    case 'double':
      return Number.isFinite(value) ? Number(value) : Number(value).toString();
    case 'binary':
      return new DuckDBBlobValue(value as Uint8Array).toString();
    case 'date':
      return new DuckDBDateValue(Number(value) / DAY_MS).toString();
    case 'timestamp_ntz':
      return new DuckDBTimestampValue(value as bigint).toString();
    case 'timestamp':
      return `${new DuckDBTimestampValue(value as bigint).toString()}+00`;
    default:
      throw new TarnError('unsupported', `Tarn cannot show a Spark value of type ${name}.`, {
        hint: 'Cast it to STRING.',
      });
  }
}
