import {
  DuckDBArrayValue,
  DuckDBBlobValue,
  DuckDBListValue,
  DuckDBMapValue,
  DuckDBStructValue,
  DuckDBTimestampValue,
  DuckDBTypeId,
  DuckDBUnionValue,
  DuckDBVariantValue,
  type DuckDBType,
  type DuckDBValue,
  type Json,
} from '@duckdb/node-api';
import { TarnError } from '../errors.ts';

const TIMESTAMP_TYPES = new Set([
  DuckDBTypeId.TIMESTAMP,
  DuckDBTypeId.TIMESTAMP_S,
  DuckDBTypeId.TIMESTAMP_MS,
  DuckDBTypeId.TIMESTAMP_NS,
]);

/** A value as JSON, exactly: times in ISO form, and as a string any number that a double cannot hold. */
export function toJson(value: DuckDBValue, type: DuckDBType): Json {
  if (value === null || typeof value === 'boolean' || typeof value === 'string') return value;
  if (typeof value === 'number') {
    if (!Number.isFinite(value)) return String(value);
    return type.typeId === DuckDBTypeId.FLOAT ? shortestFloat(value) : value;
  }
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (type.typeId === DuckDBTypeId.DECIMAL) return decimalToJson(String(value));
  if (value instanceof DuckDBVariantValue) return toJson(value.value, value.type ?? type);
  if (value instanceof DuckDBBlobValue) return blobText(value.bytes);
  if ('isFinite' in value && !value.isFinite) return isNegative(value) ? '-infinity' : 'infinity';
  if (type.typeId === DuckDBTypeId.TIMESTAMP_TZ && 'micros' in value) return utcText(value.micros);
  if (TIMESTAMP_TYPES.has(type.typeId)) return isoText(String(value));
  return nestedToJson(value, type) ?? String(value);
}

/** A value as one piece of text, for a cell. Decimals keep their scale. */
export function toText(value: DuckDBValue, type: DuckDBType): string | null {
  if (value === null) return null;
  if (type.typeId === DuckDBTypeId.DECIMAL) return String(value);
  if (Object.is(value, -0)) return '-0';
  const json = toJson(value, type);
  return typeof json === 'object' ? JSON.stringify(json) : String(json);
}

function nestedToJson(value: DuckDBValue, type: DuckDBType): Json | undefined {
  if ((value instanceof DuckDBListValue || value instanceof DuckDBArrayValue) && 'valueType' in type) {
    return value.items.map((item) => toJson(item, type.valueType));
  }
  if (value instanceof DuckDBStructValue && type.typeId === DuckDBTypeId.STRUCT) {
    // The driver keeps fields by name, so of several without one it has only the last.
    if (type.entryCount > 1 && type.entryNames.includes('')) {
      throw new TarnError(
        'unsupported',
        'A value such as (a, b) cannot be shown: its fields have no names.',
        {
          hint: "Take the brackets away, or name the fields: {'a': a, 'b': b}.",
        },
      );
    }
    return Object.fromEntries(
      Object.entries(value.entries).map(([name, item]) => [name, toJson(item, type.typeForEntry(name))]),
    );
  }
  if (value instanceof DuckDBMapValue && type.typeId === DuckDBTypeId.MAP) {
    return Object.fromEntries(
      value.entries.map((entry) => [
        String(toText(entry.key, type.keyType)),
        toJson(entry.value, type.valueType),
      ]),
    );
  }
  if (value instanceof DuckDBUnionValue && type.typeId === DuckDBTypeId.UNION) {
    return { [value.tag]: toJson(value.value, type.memberTypeForTag(value.tag)) };
  }
  return undefined;
}

/** A FLOAT widened to a double gains digits that were never there: 0.1 becomes 0.10000000149011612. */
function shortestFloat(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return Number(value.toPrecision(9));
}

function decimalToJson(text: string): number | string {
  const digits = (number: string) => number.replace(/e.*|[-.]/g, '').replace(/^0+|0+$/g, '');
  const number = Number(text);
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER && digits(String(number)) === digits(text)
    ? number
    : text;
}

function isoText(timestamp: string): string {
  return timestamp.replace(/(?<=\d) (?=\d)/, 'T');
}

/** The driver would print it in the machine's time zone. */
function utcText(micros: bigint): string {
  return `${isoText(String(new DuckDBTimestampValue(micros)))}Z`;
}

/** Dates and timestamps each hold one count, under the name of its unit. The driver prints most infinities as far-off dates. */
function isNegative(moment: object): boolean {
  return Object.values(moment).some((count) => Number(count) < 0);
}

/** As DuckDB reads it back. The driver leaves a backslash as it is, so that two values could look the same. */
function blobText(bytes: Uint8Array): string {
  return Buffer.from(bytes)
    .toString('latin1')
    .replace(
      /[^ -~]|["'\\]/g,
      (byte) => `\\x${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
    );
}
