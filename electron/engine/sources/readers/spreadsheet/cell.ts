import { type CellObject, SSF } from '@e965/xlsx';
import { formatKind } from './number-format.ts';
import { clockText, serialText } from './serial.ts';

/**
 * `text` is typed later with the rest of its column. `literal` is text already: a time, a duration or a code.
 * `error` and `uncomputed` (a formula with no saved result) have no value.
 */
export type CellKind =
  'text' | 'literal' | 'integer' | 'double' | 'boolean' | 'date' | 'timestamp' | 'error' | 'uncomputed';

export interface Cell {
  column: number;
  kind: CellKind;
  /** The value as DuckDB would cast it to its kind. */
  text: string;
  /** The number that is stored, however it is shown. */
  number?: number;
  formula?: string;
}

const ERRORS: Record<number, string> = {
  0x00: '#NULL!',
  0x07: '#DIV/0!',
  0x0f: '#VALUE!',
  0x17: '#REF!',
  0x1d: '#NAME?',
  0x24: '#NUM!',
  0x2a: '#N/A',
};

const formatter = SSF as { format(format: string, value: number): string };

/** Nothing for a cell that is empty, or holds only spaces. */
export function toCell({ t, v, z, f }: CellObject, column: number, is1904: boolean): Cell | undefined {
  if (t === 'z' || (v === undefined && t !== 'e')) {
    return f ? { column, kind: 'uncomputed', text: `=${f}`, formula: f } : undefined;
  }
  if (t === 'e') return { column, kind: 'error', text: ERRORS[Number(v)] ?? '#ERROR!' };
  if (typeof v === 'boolean') return { column, kind: 'boolean', text: String(v) };
  if (v instanceof Date)
    return { column, kind: 'text', text: v.toISOString().replace(/(T00:00:00\.000)?Z$/, '') };
  if (typeof v !== 'number') return v?.trim() ? { column, kind: 'text', text: v } : undefined;
  if (!Number.isFinite(v)) return { column, kind: 'error', text: '#NUM!' };
  const [kind, text] = readNumber(v, typeof z === 'string' ? z : '', is1904);
  return { column, kind, text, number: v, formula: f };
}

function readNumber(number: number, format: string, is1904: boolean): [CellKind, string] {
  const shown = formatKind(format);
  if (shown === 'code' && Number.isSafeInteger(number) && number >= 0) {
    const text = formatter.format(format, number);
    if (text !== String(number)) return ['literal', text];
  }
  // A time format also serves for a sum of hours, and to hide the date of a timestamp.
  const isClock = shown === 'time' ? number < 366 : number >= 0 && number < 1 && !is1904;
  if (shown === 'duration' || (isClock && shown !== 'number' && shown !== 'code')) {
    return ['literal', clockText(number)];
  }
  const moment = shown === 'number' || shown === 'code' ? undefined : serialText(number, is1904);
  if (!moment) return [Number.isSafeInteger(number) ? 'integer' : 'double', String(number)];
  if (moment.startsWith('1900-02-29')) return ['literal', moment.replace(' 00:00:00', '')];
  return shown === 'date' && moment.endsWith(' 00:00:00')
    ? ['date', moment.slice(0, 10)]
    : ['timestamp', moment];
}

export function isNumber({ kind }: Cell): boolean {
  return kind === 'integer' || kind === 'double';
}

export function isDate({ kind }: Cell): boolean {
  return kind === 'date' || kind === 'timestamp';
}
