import type { ReadOptions } from '../part.ts';
import { type Cell, isDate, isNumber } from './cell.ts';
import type { Row, Sheet } from './workbook.ts';

export interface Header {
  titles: Row[];
  /** The sheet row on which the header starts, or the data if there is no header. */
  top: number;
  /** How many sheet rows it takes. */
  height: number;
  /** The row below it has only words, above numbers: it could be more of the header, or data. */
  mayContinue: boolean;
}

const LOOK_AHEAD = 10;
const MOST_DETECTED_ROWS = 5;

/** Finds the header among the first rows of a sheet, which start after `skip_rows`. */
export function findHeader(sheet: Sheet, rows: Row[], options: ReadOptions): Header {
  const { skip_rows: skipped, header_rows: given } = options;
  let start = skipped === undefined ? tableStart(rows) : 0;
  const namesRow = rows[start]?.number ?? 1;
  if (skipped === undefined && given !== 0 && given !== 1) {
    if (spansColumns(rows[start - 1], rows[start])) start--;
    while (start > 0 && groupsColumns(sheet, rows[start - 1], rows[start])) start--;
  }
  const top = rows[start]?.number ?? 1;
  const height =
    given ?? Math.max(detectHeight(sheet, rows.slice(start)), top < namesRow ? namesRow - top + 1 : 0);
  const [next, ...below] = rows.filter(({ number }) => number >= top + height);
  const mayContinue =
    given === undefined && height > 0 && next?.number === top + height && standsOverNumbers(next, below);
  return { titles: rows.slice(0, start), top, height, mayContinue };
}

/** The index of the first row that is not a title. */
function tableStart(rows: Row[]): number {
  const width = Math.max(...rows.map(({ cells }) => cells.length));
  const start = rows.findIndex((row, at) => row.cells.length * 2 > width && !isDetail(rows, at, width));
  if (start <= 0) return 0;
  // A header can name fewer than half of its columns.
  const isSparseHeader = (row?: Row) => row && row.cells.length > 1 && isWords(row) && !isLabel(row);
  if (isNames(rows[start], rows[start + 1])) return start;
  // The first rows of data can be sparse too.
  const header = rows.findIndex((row, at) => at < start && isSparseHeader(row) && !hasGapAfter(rows, at));
  if (header >= 0) return header;
  return isSparseHeader(rows[start - 1]) ? start - 1 : start;
}

/** Whether the row is a line such as "Period | 2024" above a table that is wider. */
function isDetail(rows: Row[], at: number, width: number): boolean {
  const row = rows[at];
  if (!row || row.cells.length === width) return Boolean(row && width === 2 && isLabel(row));
  if (isLabel(row)) return true;
  const ahead = rows.slice(at, at + LOOK_AHEAD);
  const wider = ahead.findIndex(({ cells }) => cells.length > row.cells.length);
  const header = ahead[wider];
  return Boolean(header && isWords(header) && (hasGapAfter(ahead, wider - 1) || !isWords(row)));
}

/** Whether `upper` holds merged cells that gather the columns of `lower` into groups. A title does not. */
function groupsColumns(sheet: Sheet, upper: Row | undefined, lower: Row | undefined): boolean {
  if (!upper || lower?.number !== upper.number + 1) return false;
  const spans = upper.cells.map(({ column }) => sheet.span(upper.number, column));
  const firstColumn = lower.cells[0]?.column ?? 1;
  if (spans.length === 1 && (spans[0]?.left ?? 0) <= firstColumn) return false;
  return spans.some(
    ({ left, right }) => right > left && lower.cells.some(({ column }) => column > left && column <= right),
  );
}

/** The same with no merged cells: words that each stand at the start of several names. */
function spansColumns(upper: Row | undefined, lower: Row | undefined): boolean {
  if (!upper || lower?.number !== upper.number + 1 || !isWords(upper) || !isWords(lower)) return false;
  const groups = upper.cells.filter(
    ({ column }) => cellAt(lower, column) && cellAt(lower, column + 1) && !cellAt(upper, column + 1),
  );
  return groups.length > 1 && !isLabel(upper);
}

function detectHeight(sheet: Sheet, rows: Row[]): number {
  const [first, second, third] = rows;
  if (!first) return 0;
  const isGrouped = groupsColumns(sheet, first, second);
  if (!isGrouped && !isNames(first, second)) return 0;
  let bottom = first.number + Number(spansColumns(first, second) && third !== undefined && !isWords(third));
  for (const [at, row] of rows.slice(0, MOST_DETECTED_ROWS).entries()) {
    if (row.number > bottom) break;
    for (const { column } of row.cells) bottom = Math.max(bottom, sheet.span(row.number, column).bottom);
    if (groupsColumns(sheet, row, rows[at + 1]) && isNames(rows[at + 1], rows[at + 2])) {
      bottom = Math.max(bottom, row.number + 1);
    }
  }
  return bottom - first.number + 1;
}

/** Words are names. So are the years or dates of a pivot table, unless the row below has them too. */
function isNames(row: Row | undefined, below: Row | undefined): boolean {
  const isYear = (cell?: Cell) => cell?.kind === 'integer' && /^(19|20)\d\d$/.test(cell.text);
  return (row?.cells ?? []).every((cell) => {
    if (cell.kind === 'text') return true;
    const under = cellAt(below, cell.column);
    if (under && isDate(under)) return false;
    return Boolean(below) && (isDate(cell) || (isYear(cell) && !isYear(under)));
  });
}

function standsOverNumbers(row: Row, below: Row[]): boolean {
  const overNumbers = row.cells.filter(({ column }) => {
    const cells = below.slice(0, LOOK_AHEAD).flatMap((each) => cellAt(each, column) ?? []);
    return cells.length > 1 && cells.every(isNumber);
  });
  return isWords(row) && overNumbers.length > 1 && overNumbers.every(({ text }) => !/\d/.test(text));
}

/** Each column's name: the header's cells above it, merged ones included, from the top down. */
export function columnNames(sheet: Sheet, rows: Row[], columns: number[]): string[] {
  const spans = rows.flatMap(({ number, cells }) =>
    cells.map(({ column, text }) => ({
      ...sheet.span(number, column),
      text: text.replace(/\s+/g, ' ').trim(),
    })),
  );
  const hasMerges = spans.some(({ left, right }) => right > left);
  let groups: string[] = [];
  return columns.map((column, at) => {
    const over = spans.filter(({ left, right }) => left <= column && column <= right);
    // With no merges to go by, a group's name holds until the next name, the next group above or an empty column.
    if (hasMerges || columns[at - 1] !== column - 1) groups = [];
    for (const [level, { number }] of rows.entries()) {
      // The first match is the merged cell, and not an old value that it hides.
      const text = over.find(({ top, bottom }) => top <= number && number <= bottom)?.text;
      if (text || level === rows.length - 1) groups.length = level;
      if (text) groups[level] = text;
    }
    return [...new Set(groups.filter(Boolean))].join(' ');
  });
}

export function isWords({ cells }: Row): boolean {
  return cells.every(({ kind }) => kind === 'text');
}

export function cellAt(row: Row | undefined, column: number): Cell | undefined {
  return row?.cells.find((cell) => cell.column === column);
}

function isLabel({ cells }: Row): boolean {
  return /:\s*$/.test(cells[0]?.text ?? '') && !/:\s*$/.test(cells[1]?.text ?? '');
}

function hasGapAfter(rows: Row[], at: number): boolean {
  return (rows[at + 1]?.number ?? 0) > (rows[at]?.number ?? 0) + 1;
}
