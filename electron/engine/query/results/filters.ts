import { DuckDBTypeId, type DuckDBType } from '@duckdb/node-api';
import type { ResultColumn, Session } from '../../compute/session.ts';
import { literal } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import { columnAt, field, isFloat, kindOf, typeName } from './columns.ts';

export const COMPARISONS = ['=', '!=', '<', '<=', '>', '>='] as const;

/** `column` is a position. `value` is text, so that no digit is lost on the way here. */
export type Filter =
  | { column: number; operator: (typeof COMPARISONS)[number] | 'contains'; value: string }
  | { column: number; operator: 'null' | 'not-null' };

const DAY = String.raw`\d{4,}-\d\d?-\d\d?(?: \(BC\))?`;
const ZONE = String.raw`(?:Z|[+-]\d\d(?::?\d\d){0,2})?`;
const clock = (digits: number) => String.raw`\d\d?:\d\d(?::\d\d(?:\.\d{0,${digits}}0*)?)?`;
const moment = (digits: number, zone = '') => `${DAY}(?:[T ]${clock(digits)}${zone})?|-?infinity`;

/** A cast drops whatever its type has no room for (a time of day, a zone, digits), so the form is checked first. */
const FORMS: Partial<Record<DuckDBTypeId, { pattern: string; example: string }>> = {
  [DuckDBTypeId.DATE]: { pattern: `${DAY}|-?infinity`, example: '2024-12-31' },
  [DuckDBTypeId.TIME]: { pattern: clock(6), example: '23:59:59.123456' },
  [DuckDBTypeId.TIME_NS]: { pattern: clock(9), example: '23:59:59.123456789' },
  [DuckDBTypeId.TIME_TZ]: { pattern: clock(6) + ZONE, example: '23:59:59+02' },
  [DuckDBTypeId.TIMESTAMP_S]: { pattern: moment(0), example: '2024-12-31 23:59:59' },
  [DuckDBTypeId.TIMESTAMP_MS]: { pattern: moment(3), example: '2024-12-31 23:59:59.123' },
  [DuckDBTypeId.TIMESTAMP]: { pattern: moment(6), example: '2024-12-31 23:59:59.123456' },
  [DuckDBTypeId.TIMESTAMP_NS]: { pattern: moment(9), example: '2024-12-31 23:59:59.123456789' },
  [DuckDBTypeId.TIMESTAMP_TZ]: { pattern: moment(6, ZONE), example: '2024-12-31 23:59:59+02' },
};

/** The filter as a SQL condition. A value that the column's type cannot hold exactly is refused. */
export async function condition(session: Session, columns: ResultColumn[], filter: Filter): Promise<string> {
  const column = columnAt(columns, filter.column);
  const cell = field(filter.column);
  if (!('value' in filter)) return `${cell} IS ${filter.operator === 'null' ? '' : 'NOT '}NULL`;
  if (filter.operator === 'contains') {
    return `contains(lower(${shownText(cell, column.type)}), lower(${literal(filter.value)}))`;
  }
  // "Not equal" keeps NULL, so that it shows exactly the rows that "equal" hides.
  const operator = filter.operator === '!=' ? 'IS DISTINCT FROM' : filter.operator;
  if (column.type.typeId === DuckDBTypeId.VARCHAR) {
    return `${cell}::VARCHAR ${operator} ${literal(filter.value)}`;
  }
  return `${cell} ${operator} ${await typedValue(session, column, filter.value)}`;
}

function shownText(cell: string, type: DuckDBType): string {
  if (kindOf(type) === 'nested') return `to_json(${cell})::VARCHAR`;
  if (!DuckDBTypeId[type.typeId].startsWith('TIMESTAMP')) return `${cell}::VARCHAR`;
  return `replace(replace(${cell}::VARCHAR, ' ', 'T'), '+00', 'Z')`;
}

async function typedValue(session: Session, { name, type }: ResultColumn, given: string): Promise<string> {
  const kind = kindOf(type);
  if (kind === 'nested') {
    throw new TarnError('invalid', `Column "${name}" holds nested values, which cannot be compared.`, {
      hint: 'Use "contains" to search their text.',
    });
  }
  const text = kind === 'text' ? given : given.trim();
  const value = `TRY_CAST(${literal(text)} AS ${type.toString()})`;
  const [row] = await session.rows<{ held: string | null }>(`SELECT TRY(${value}::VARCHAR) AS held`);
  const held = row?.held ?? null;
  if (held !== null && isUnchanged(text, held, type)) return value;
  const message = `"${given}" is not a value of column "${name}", whose type is ${typeName(type)}.`;
  throw new TarnError('invalid', message, { hint: hintFor(type) });
}

function isUnchanged(text: string, held: string, type: DuckDBType): boolean {
  const form = FORMS[type.typeId];
  if (form) return new RegExp(`^(?:${form.pattern})$`, 'i').test(text);
  if (kindOf(type) !== 'number') return true;
  if (isFloat(type)) return !/inf/.test(held) || /inf/i.test(text);
  return /^[+-]?\d*\.?\d*$/.test(text) && digitsOf(text) === digitsOf(held);
}

function digitsOf(number: string): string {
  const [whole = '', fraction = ''] = number.replace(/^[+-]/, '').split('.');
  return `${whole.replace(/^0+/, '')}.${fraction.replace(/0+$/, '')}`;
}

function hintFor(type: DuckDBType): string {
  const example = FORMS[type.typeId]?.example;
  if (example) return `Write it like ${example}.`;
  if (type.typeId === DuckDBTypeId.BOOLEAN) return 'Write true or false.';
  if (type.typeId === DuckDBTypeId.DECIMAL) {
    return `Write a number with at most ${type.width - type.scale} digits before the point and ${type.scale} after it.`;
  }
  if (isFloat(type)) return 'Write a number like 1234.5.';
  return kindOf(type) === 'number'
    ? "Write a whole number within the type's range."
    : 'Write it as the grid shows it.';
}
