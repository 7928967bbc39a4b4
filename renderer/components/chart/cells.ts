import type { Cell, ChartResult, ColumnKind, Field, Row } from './chart-types.ts';

export const NO_VALUE = '–';

export function cellOf(result: ChartResult, row: Row | undefined, column: string): Cell {
  return row?.[result.columns.findIndex(({ name }) => name === column)] ?? null;
}

export function kindOf(result: ChartResult, column: string): ColumnKind {
  return result.columns.find(({ name }) => name === column)?.kind ?? 'text';
}

export function labelOf(field: Field): string {
  return field.label ?? field.column;
}

/** A cell as the name of a category or series. */
export function nameOf(cell: Cell): string {
  return cell ?? '(no value)';
}

/** Where to draw a value. Only positions go through a double; text that is shown never does. */
export function toNumber(cell: Cell | number): number | null {
  const value = cell === null || cell === '' ? NaN : Number(cell);
  return Number.isFinite(value) ? value : null;
}

/** Epoch milliseconds of a date or timestamp, read as UTC whatever the machine's zone. */
export function toTime(cell: Cell): number | null {
  const [, date, time = '00:00'] = /^(\d{4}-\d\d-\d\d)(?:[ T]([\d:.]+))?/.exec(String(cell)) ?? [];
  return toNumber(Date.parse(`${date}T${time}Z`));
}

const DECIMAL = /^-?\d+(?:\.(\d+))?$/;

/** Every digit unless `decimals` is given. Intl reads a numeric string exactly, however long. */
export function formatNumber(cell: string | number, decimals?: number): string {
  const text = String(cell);
  const match = DECIMAL.exec(text);
  if (!match && (decimals === undefined || toNumber(cell) === null)) return text;
  return numberFormat(decimals ?? match?.[1]?.length ?? 0).format(text as `${number}`);
}

const formats = new Map<number, Intl.NumberFormat>();

function numberFormat(places: number): Intl.NumberFormat {
  const format =
    formats.get(places) ??
    new Intl.NumberFormat('en-US', {
      minimumFractionDigits: places,
      maximumFractionDigits: places,
      signDisplay: 'negative',
    });
  formats.set(places, format);
  return format;
}

export function withUnit(text: string, unit: string | undefined): string {
  if (!unit) return text;
  return unit === '%' ? `${text}%` : `${text} ${unit}`;
}

export function formatField(
  result: ChartResult,
  row: Row | undefined,
  field: Field,
  { showsUnit = true } = {},
): string {
  const cell = cellOf(result, row, field.column);
  if (cell === null) return NO_VALUE;
  const kind = kindOf(result, field.column);
  if (kind === 'timestamp') return cell.replace('T', ' ').replace('Z', ' UTC');
  const isAmount = kind === 'number' && !holdsYears(result, field);
  return withUnit(isAmount ? formatNumber(cell, field.decimals) : cell, showsUnit ? field.unit : undefined);
}

/** A year must not read 2,024. The whole column decides, so that its values are all written alike. */
function holdsYears(result: ChartResult, { column, unit, decimals }: Field): boolean {
  if (unit || decimals !== undefined) return false;
  const at = result.columns.findIndex(({ name }) => name === column);
  return result.rows.every((row) => /^((1[89]|2[01])\d\d)?$/.test(row[at] ?? ''));
}

/** `a - b` in decimal arithmetic, so that 0.3 - 0.1 is 0.2 and a BIGINT keeps its last digits. */
export function subtract(a: Cell, b: Cell): string {
  const [left, right] = [DECIMAL.exec(String(a)), DECIMAL.exec(String(b))];
  if (!left || !right) return String(Number(a) - Number(b));
  const places = Math.max(left[1]?.length ?? 0, right[1]?.length ?? 0);
  const scaled = ([text, fraction = '']: RegExpExecArray) =>
    BigInt(text.replace('.', '') + '0'.repeat(places - fraction.length));
  const difference = scaled(left) - scaled(right);
  const digits = String(difference < 0n ? -difference : difference).padStart(places + 1, '0');
  const point = digits.length - places;
  return `${difference < 0n ? '-' : ''}${digits.slice(0, point)}${places ? '.' : ''}${digits.slice(point)}`;
}
