import { identifier } from '../../compute/sql.ts';
import { type Column, type ColumnType, typeSql } from '../schema/column-type.ts';
import { exactDigits, isFloat } from '../schema/common-type.ts';
import { storedColumns } from '../schema/stored-type.ts';
import type { Layout } from '../snapshot.ts';

/** What an engine tells of one leaf column, as text: `min`, `max`, `null_count`, `has_nan`. */
export type LeafStatistics = Partial<Record<string, string | null>>;

type Side = 'min' | 'max';
type LeafValue = (type: ColumnType, leaf: LeafStatistics) => string | null | undefined;

/** Delta's default for `delta.dataSkippingNumIndexedCols`. It keeps a wide table's log small. */
const INDEXED_COLUMNS = 32;
export const STRING_PREFIX = 32;
const DOUBLE_DIGITS = 15;
const TIMESTAMP = /^(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d)(?:\.(\d+))?(\+00)?$/;

/**
 * A file's `stats`. Readers skip files by these, so a bound may be loose but never wrong. The JSON is put
 * together as text because a JavaScript number would round a BIGINT.
 */
export function fileStatistics(
  layout: Layout,
  rows: number,
  leaves: ReadonlyMap<string, LeafStatistics>,
): string {
  const columns = indexedColumns(layout);
  const section = (value: LeafValue) => jsonObject(columns, '', leaves, value) ?? '{}';

  let bounded = true;
  const bounds = (side: Side) =>
    section((type, leaf) => {
      if (typeSql(type) === 'BLOB' || Number(leaf.null_count) === rows) return undefined;
      const json = bound(type, leaf, side);
      bounded &&= json !== undefined;
      return json;
    });
  const ranges = `"minValues":${bounds('min')},"maxValues":${bounds('max')},`;
  // All columns' bounds or none: deltalake's pyarrow reader takes one missing bound to mean that no row matches.
  return `{"numRecords":${rows},${bounded ? ranges : ''}"nullCount":${section((_, leaf) => leaf.null_count)}}`;
}

/** The columns that have statistics, with their stored types. */
export function indexedColumns({ schema, partitionBy }: Layout): Column[] {
  return storedColumns(schema.filter(({ name }) => !partitionBy.includes(name)).slice(0, INDEXED_COLUMNS));
}

/** Structs nest. Lists and maps have no leaf under their own name, so they are left out. */
function jsonObject(
  fields: readonly Column[],
  prefix: string,
  leaves: ReadonlyMap<string, LeafStatistics>,
  value: LeafValue,
): string | undefined {
  const members = fields.flatMap(({ name, type }) => {
    const path = prefix + identifier(name);
    const leaf = leaves.get(path);
    const json =
      type.kind === 'struct' ? jsonObject(type.fields, `${path}.`, leaves, value) : leaf && value(type, leaf);
    return json ? [`${JSON.stringify(name)}:${json}`] : [];
  });
  return members.length > 0 ? `{${members.join(',')}}` : undefined;
}

function bound(type: ColumnType, leaf: LeafStatistics, side: Side): string | undefined {
  const text = leaf[side];
  if (typeof text !== 'string') return undefined;
  if (type.kind === 'decimal') return decimalBound(text, type.scale, type.precision, side);
  if (exactDigits(type)) return text;
  const name = typeSql(type);
  if (isFloat(type)) {
    // NaN sorts above every number in some engines and nowhere in others.
    if (leaf.has_nan === 'true' || !Number.isFinite(Number(text))) return undefined;
    return String(name === 'FLOAT' ? Math.fround(Number(text)) : Number(text));
  }
  if (name === 'BOOLEAN') return String(text === '1' || text === 'true');
  if (name === 'VARCHAR') return JSON.stringify(stringBound(text, side));
  if (name === 'DATE') return /^\d{4}-\d\d-\d\d$/.test(text) ? JSON.stringify(text) : undefined;
  return name.startsWith('TIMESTAMP') ? JSON.stringify(timestampBound(text, side)) : undefined;
}

/** Rounded outwards to the digits that survive a reader which parses JSON numbers as doubles. */
function decimalBound(text: string, scale: number, precision: number, side: Side): string | undefined {
  if (/e/i.test(text)) return undefined;
  const negative = text.startsWith('-');
  const magnitude = BigInt(text.replace(/\D/g, ''));
  const unit = 10n ** BigInt(Math.max(String(magnitude).length - DOUBLE_DIGITS, 0));
  const awayFromZero = negative === (side === 'min');
  const rounded = String(((magnitude + (awayFromZero ? unit - 1n : 0n)) / unit) * unit);
  if (rounded.length > precision) return undefined;
  const digits = rounded.padStart(scale + 1, '0');
  const point = digits.length - scale;
  return `${negative ? '-' : ''}${digits.slice(0, point)}${scale > 0 ? '.' : ''}${digits.slice(point)}`;
}

/** A prefix is a lower bound as it is, and an upper bound once its last character is raised. */
function stringBound(text: string, side: Side): string | undefined {
  const points = Array.from(text, (character) => character.codePointAt(0) ?? 0);
  if (points.length <= STRING_PREFIX) return text;
  const prefix = points.slice(0, STRING_PREFIX);
  if (side === 'min') return String.fromCodePoint(...prefix);
  const last = prefix.findLastIndex((point) => point !== 0xd7ff && point !== 0x10ffff);
  return last < 0 ? undefined : String.fromCodePoint(...prefix.slice(0, last), (prefix[last] ?? 0) + 1);
}

/** Delta keeps milliseconds. Rounding the maximum up is right even for a reader that does not allow for that. */
function timestampBound(text: string, side: Side): string | undefined {
  const [, date, time, fraction = '', zone] = TIMESTAMP.exec(text) ?? [];
  if (!date) return undefined;
  const round = side === 'min' ? Math.floor : Math.ceil;
  const milliseconds = round(Number(fraction.padEnd(6, '0')) / 1000);
  const iso = new Date(Date.parse(`${date}T${time}Z`) + milliseconds).toISOString();
  if (iso.startsWith('+')) return undefined;
  return zone ? iso : iso.slice(0, -1);
}
