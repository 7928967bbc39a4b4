import { identifier } from '../../compute/sql.ts';
import { type Column, type ColumnType, typeSql } from '../schema/column-type.ts';
import { exactDigits, isFloat } from '../schema/common-type.ts';
import { storedType } from '../schema/stored-type.ts';
import type { Layout } from '../snapshot.ts';

/** What COPY's RETURN_STATS gives for one leaf column: `min`, `max`, `null_count`, `has_nan`. */
export type LeafStatistics = Partial<Record<string, string | null>>;

type Side = 'min' | 'max';

/** Delta's default for `delta.dataSkippingNumIndexedCols`. It keeps a wide table's log small. */
const INDEXED_COLUMNS = 32;
const STRING_PREFIX = 32;
/** The digits that survive a reader which parses JSON numbers as doubles. */
const DOUBLE_DIGITS = 15;
const TIMESTAMP = /^(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d)(?:\.(\d+))?(\+00)?$/;

/**
 * A file's `stats`. Readers skip files by these, so a bound may be loose but never wrong, and is left out in
 * doubt. The JSON is put together as text because a JavaScript number would round a BIGINT.
 */
export function fileStatistics(
  { schema, partitionBy }: Layout,
  rows: number,
  leaves: ReadonlyMap<string, LeafStatistics>,
): string {
  const columns = schema
    .filter(({ name }) => !partitionBy.includes(name))
    .map(({ name, type }) => ({ name, type: storedType(type) }));

  function section(value: (type: ColumnType, leaf: LeafStatistics) => string | null | undefined): string {
    let remaining = INDEXED_COLUMNS;
    const object = (fields: readonly Column[], prefix: string): string | undefined => {
      const members = fields.flatMap(({ name, type }) => {
        const path = prefix + identifier(name);
        const leaf = type.kind !== 'struct' && remaining-- > 0 && leaves.get(path);
        const json = type.kind === 'struct' ? object(type.fields, `${path}.`) : leaf && value(type, leaf);
        return json ? [`${JSON.stringify(name)}:${json}`] : [];
      });
      return members.length > 0 ? `{${members.join(',')}}` : undefined;
    };
    return object(columns, '') ?? '{}';
  }

  const bounds = (side: Side) =>
    section((type, leaf) => {
      const [min, max] = [bound(type, leaf, 'min'), bound(type, leaf, 'max')];
      return min && max && { min, max }[side];
    });
  const nulls = section((_, leaf) => leaf.null_count);
  return `{"numRecords":${rows},"minValues":${bounds('min')},"maxValues":${bounds('max')},"nullCount":${nulls}}`;
}

function bound(type: ColumnType, leaf: LeafStatistics, side: Side): string | undefined {
  const text = leaf[side];
  if (typeof text !== 'string') return undefined;
  if (type.kind === 'decimal') return decimalBound(text);
  if (exactDigits(type)) return text;
  const name = typeSql(type);
  if (isFloat(type)) {
    // NaN sorts above every number in some engines and nowhere in others.
    if (leaf.has_nan === 'true' || !Number.isFinite(Number(text))) return undefined;
    return String(name === 'FLOAT' ? Math.fround(Number(text)) : Number(text));
  }
  if (name === 'VARCHAR') return JSON.stringify(stringBound(text, side));
  if (name === 'DATE') return /^\d{4}-\d\d-\d\d$/.test(text) ? JSON.stringify(text) : undefined;
  return name.startsWith('TIMESTAMP') ? JSON.stringify(timestampBound(text, side)) : undefined;
}

function decimalBound(text: string): string | undefined {
  const significant = text.replace(/\D/g, '').replace(/^0+|0+$/g, '');
  return significant.length > DOUBLE_DIGITS ? undefined : text.replace(/^(-?)\./, '$10.');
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
