import { member, parseWithNumbersAsText, textMember } from '../exact-json.ts';
import { isOwnFile } from './scan.ts';
import { type Column, typeSql } from './schema/column-type.ts';
import { isFloat } from './schema/common-type.ts';
import type { DataFile, Snapshot } from './snapshot.ts';

/** What the log says that one column of a file may hold. A bound is text to be cast, and absent if unknown. */
export interface FileRange {
  low?: string;
  high?: string;
  hasNulls: boolean;
  hasValues: boolean;
}

const UNKNOWN: FileRange = { hasNulls: true, hasValues: true };
const DOUBLE_DIGITS = 15;
const TRUSTED_PREFIX = 16;

const parsed = new WeakMap<DataFile, unknown>();

/** Never narrower than the truth, whichever engine wrote the file. */
export function fileRange(
  { partitionBy, metadata, protocol }: Snapshot,
  file: DataFile,
  column: Column,
): FileRange {
  // The log then names columns otherwise, and one column's name there may be another's here.
  if ((metadata.configuration?.['delta.columnMapping.mode'] ?? 'none') !== 'none') return UNKNOWN;
  // An old file's bounds are then those of a narrower type.
  if (protocol.readerFeatures?.some((feature) => feature.startsWith('typeWidening'))) return UNKNOWN;
  if (partitionBy.includes(column.name)) {
    if (member(file.add.partitionValues, column.name) === undefined) return UNKNOWN;
    const value = textMember(file.add.partitionValues, column.name) || undefined;
    return { low: value, high: value, hasNulls: value === undefined, hasValues: value !== undefined };
  }
  const statistics = statisticsOf(file);
  const [low, high, nulls] = ['minValues', 'maxValues', 'nullCount'].map((section) => {
    const value = member(member(statistics, section), column.name);
    return typeof value === 'string' || typeof value === 'boolean' ? String(value) : undefined;
  });
  return {
    ...(isOwnFile(file) ? { low, high } : foreignBounds(column, low, high)),
    hasNulls: nulls !== '0',
    hasValues: nulls === undefined || nulls !== textMember(statistics, 'numRecords'),
  };
}

/** Tarn rounds its bounds outwards. Other writers cut them short, and leave NaN out of the maximum. */
function foreignBounds({ type }: Column, low: string | undefined, high: string | undefined) {
  if (type.kind === 'decimal') return type.precision > DOUBLE_DIGITS ? {} : { low, high };
  if (high === undefined || isFloat(type)) return { low };
  const name = typeSql(type);
  if (name === 'VARCHAR') return { low, high: aboveAllStartingWith(high) };
  return { low, high: name.startsWith('TIMESTAMP') ? endOfMillisecond(high) : high };
}

function aboveAllStartingWith(text: string): string | undefined {
  const points = Array.from(text, (character) => character.codePointAt(0) ?? 0).slice(0, TRUSTED_PREFIX);
  const last = points.findLastIndex((point) => point < 0xd7ff);
  return last < 0 ? undefined : String.fromCodePoint(...points.slice(0, last), (points[last] ?? 0) + 1);
}

function endOfMillisecond(text: string): string | undefined {
  const [, seconds, fraction = '', zone = ''] =
    /^(.*[T ]\d\d:\d\d:\d\d)(?:\.(\d+))?(Z|[+-][\d:]+)?$/.exec(text) ?? [];
  return seconds && `${seconds}.${fraction.padEnd(3, '0').slice(0, 3)}999${zone}`;
}

function statisticsOf(file: DataFile): unknown {
  if (!parsed.has(file)) {
    try {
      parsed.set(file, parseWithNumbersAsText(file.add.stats ?? '{}'));
    } catch {
      parsed.set(file, {}); // Statistics are optional, so damaged ones are as good as none.
    }
  }
  return parsed.get(file);
}
