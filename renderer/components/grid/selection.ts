import type { Span } from '../../../electron/api/handlers/results.ts';

export const HEADER_ROW = -1;

export interface Position {
  row: number;
  column: number;
}

/** The block between two corners. `active` is the one that the keyboard moves. */
export interface Selection {
  anchor: Position;
  active: Position;
}

export interface Extent {
  rows: number;
  columns: number;
  /** How many rows fit on screen. */
  page: number;
}

export function only(position: Position): Selection {
  return { anchor: position, active: position };
}

export function spansOf({ anchor, active }: Selection): { rows: Span; columns: Span } {
  const span = (a: number, b: number) => ({ first: Math.min(a, b), last: Math.max(a, b) });
  return { rows: span(anchor.row, active.row), columns: span(anchor.column, active.column) };
}

export function includes({ first, last }: Span, index: number): boolean {
  return index >= first && index <= last;
}

export function sizeOf({ first, last }: Span): number {
  return last - first + 1;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(value, high));
}

export function within({ row, column }: Position, extent: Omit<Extent, 'page'>): Position {
  return { row: clamp(row, HEADER_ROW, extent.rows - 1), column: clamp(column, 0, extent.columns - 1) };
}

/** The selection after a navigation key, as in a spreadsheet; undefined for any other key. */
export function navigate(
  { anchor, active }: Selection,
  { key, far, extend }: { key: string; far: boolean; extend: boolean },
  extent: Extent,
): Selection | undefined {
  const { row, column } = active;
  const targets: Record<string, Position> = {
    ArrowUp: { row: far ? 0 : row - 1, column },
    ArrowDown: { row: far ? Infinity : row + 1, column },
    ArrowLeft: { row, column: far ? 0 : column - 1 },
    ArrowRight: { row, column: far ? Infinity : column + 1 },
    PageUp: { row: Math.max(0, row - extent.page), column },
    PageDown: { row: row + extent.page, column },
    Home: { row: far ? 0 : row, column: 0 },
    End: { row: far ? Infinity : row, column: Infinity },
  };
  const target = targets[key];
  if (!target) return undefined;
  const next = within(target, extent);
  if (!extend || row === HEADER_ROW) return only(next);
  return { anchor, active: { ...next, row: Math.max(0, next.row) } };
}
