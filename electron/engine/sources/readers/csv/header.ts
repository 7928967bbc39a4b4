import type { Problem } from '../../../errors.ts';
import { uniqueNames } from '../../typing/names.ts';
import { cellClass, filled, isValue, valueColumns } from './cells.ts';
import { cellsOf, type Dialect, type Sampled } from './dialect.ts';
import { SAVE_AGAIN, unreadable } from '../failure.ts';
import type { ReadOptions } from '../part.ts';

export interface Header {
  names: string[];
  /** The rows that give the names: none, one or several. */
  rows: Sampled[];
  skipRows: number;
  /** Records that start before this line are titles or the header. */
  bodyLine: number;
  /** A row of units right below the header. */
  unitsLine?: number;
  notes: Problem[];
}

const MAX_COLUMNS = 4000;
const MAX_TITLE_ROWS = 50;
const ROWS_BELOW = 12;

/** Finds where the table starts and what its columns are called. The sample begins after `skip_rows`. */
export function findHeader({ records, width }: Dialect, options: ReadOptions): Header {
  if (width > MAX_COLUMNS) {
    throw unreadable(
      `It has more than ${MAX_COLUMNS.toLocaleString('en-US')} columns, which is the limit.`,
      'Split the file by columns, or correct `files.delimiter`.',
      records[0]?.line,
    );
  }
  let start = options.skip_rows === undefined ? tableStart(records, width) : 0;
  let count = options.header_rows ?? (looksLikeData(records, start) ? 0 : 1);
  if (options.header_rows !== 0 && options.header_rows !== 1) {
    const hasGroupsAbove = start > 0 && isGroupRow(records, start - 1);
    if (options.header_rows) start -= Number(hasGroupsAbove);
    else if (count === 1 && hasGroupsAbove && !isComplete(records[start])) [start, count] = [start - 1, 2];
    else if (count === 1 && isGroupRow(records, start) && provesHeader(records, start + 1)) {
      if (options.skip_rows === undefined && isComplete(records[start + 1])) start++;
      else count = 2;
    }
  }

  const top = records[start];
  if (!top)
    throw unreadable(
      'The file has no header line.',
      options.skip_rows ? 'Lower `files.skip_rows`.' : SAVE_AGAIN,
    );
  const rows = records.slice(start, start + count);
  const broken = rows.find((row) => 'fault' in row);
  if (broken) throw unreadable(`${broken.fault} in the header.`, SAVE_AGAIN, broken.line);
  const names = uniqueNames(count === 0 ? Array<string>(width).fill('') : joinNames(rows.map(cellsOf)));
  const hasUnits = options.header_rows === undefined && count > 0 && isUnitsRow(records, start + count);
  return {
    names,
    rows,
    skipRows: top.row,
    bodyLine: (rows.at(-1)?.line ?? top.line - 1) + 1,
    ...(hasUnits && { unitsLine: records[start + count]?.line }),
    notes: [
      ...titleNotes(records.slice(0, start), top),
      ...(options.header_rows === undefined ? headerNotes(rows, top) : []),
    ],
  };
}

/** The first record that is not a title. What lies below titles must look like a header, or they are not titles. */
function tableStart(records: readonly Sampled[], width: number): number {
  const fullest = Math.max(...records.map((record) => filled(cellsOf(record)).length));
  const isFull = (at: number) =>
    cellsOf(records[at]).length >= width && filled(cellsOf(records[at])).length * 2 > fullest;
  if (width < 2) return 0;
  const first = records.findIndex((_, at) => isFull(at));
  if (first < 0 || first > MAX_TITLE_ROWS) return 0;
  if (provesHeader(records, first)) return first;
  // Details of an export can be as wide as the table. A blank line then parts the two.
  const parted = records.findIndex(
    (record, at) => at > first && record.row > (records[at - 1]?.row ?? 0) + 1,
  );
  if (
    parted > 0 &&
    parted <= MAX_TITLE_ROWS &&
    isFull(parted) &&
    provesHeader(records, parted) &&
    !provesHeader(records.slice(0, parted), 0)
  )
    return parted;
  const above = records.slice(0, first).map(cellsOf);
  const areTitles = above.every(
    (cells) => filled(cells).length === 1 && (cells.length === 1 || (width > 2 && cells[0])),
  );
  const isParted = (records[first]?.row ?? 0) > (records[first - 1]?.row ?? 0) + 1;
  return (areTitles || isParted) && !looksLikeData(records, first) ? first : 0;
}

function columnsBelow(records: readonly Sampled[], at: number) {
  return valueColumns(records.slice(at + 1, at + 1 + ROWS_BELOW).map(cellsOf), cellsOf(records[at]).length);
}

/** Whether the record has only words, one of them above a column of numbers or dates. */
function provesHeader(records: readonly Sampled[], at: number): boolean {
  const cells = cellsOf(records[at]);
  return (
    !cells.some(isValue) &&
    columnsBelow(records, at).some((column, index) => column && cellClass(cells[index] ?? '') === 'text')
  );
}

/** Years or dates above numbers are names, as in a pivot table. */
function looksLikeData(records: readonly Sampled[], at: number): boolean {
  const cells = cellsOf(records[at]);
  if (!cells.some(isValue)) return false;
  return columnsBelow(records, at).every((column, index) => {
    const own = cellClass(cells[index] ?? '');
    return (
      !column || own === column || (own === 'empty' && index > 0) || (own === 'number' && column === 'year')
    );
  });
}

function isComplete(record: Sampled | undefined): boolean {
  const cells = cellsOf(record).map((cell) => cell.trim());
  return new Set(filled(cells)).size === cells.length;
}

/** A row with gaps or repeats, where merged cells stood above several names. */
function isGroupRow(records: readonly Sampled[], at: number): boolean {
  const [upper, lower] = [cellsOf(records[at]), cellsOf(records[at + 1])];
  const isTitle = filled(upper).length === 1 && Boolean(upper[0]);
  const isAdjacent = records[at + 1]?.row === (records[at]?.row ?? 0) + 1;
  const hasGaps = upper.some(
    (cell, index) => index > 0 && (cell.trim() ? cell === upper[index - 1] : lower[index]?.trim()),
  );
  return isAdjacent && upper.length === lower.length && !isTitle && hasGaps;
}

function isUnitsRow(records: readonly Sampled[], at: number): boolean {
  const cells = cellsOf(records[at]);
  if (records.length < at + 3 || !provesHeader(records, at)) return false;
  const columns = columnsBelow(records, at);
  const isUnit = (cell: string, index: number) =>
    cellClass(cell) === 'empty' ||
    /^\s*[([].*[)\]]\s*$/.test(cell) ||
    (columns[index] && !/\d{2}/.test(cell) && cell.length <= 12);
  return cells.length > 1 && cells.every(isUnit);
}

function joinNames(rows: string[][]): string[] {
  const width = Math.max(...rows.map((cells) => cells.length));
  const groups = rows.map(() => '');
  return Array.from({ length: width }, (_, at) => {
    const parts = rows.map((cells, level) => {
      const cell = cells[at]?.trim() ?? '';
      if (cell) groups.fill('', level).fill(cell, level, level + 1);
      return level === rows.length - 1 ? cell : (groups[level] ?? '');
    });
    return [...new Set(filled(parts))].join(' ');
  });
}

export function excerpt({ raw }: { raw: string }): string {
  return JSON.stringify(raw.length > 60 ? `${raw.slice(0, 60)}…` : raw);
}

function titleNotes(titles: readonly Sampled[], top: Sampled): Problem[] {
  const [first] = titles;
  if (!first) return [];
  const rows = titles.length === 1 ? '1 row above the table is' : `${titles.length} rows above the table are`;
  return [
    {
      line: first.line,
      message: `${rows} set aside, from ${excerpt(first)} on.`,
      hint: `Set \`files.skip_rows\` to ${top.row} to confirm that, or to another number.`,
    },
  ];
}

function headerNotes(rows: readonly Sampled[], top: Sampled): Problem[] {
  const note = (message: string) => [
    {
      line: top.line,
      message,
      hint: `Set \`files.header_rows\` to ${rows.length} to confirm that, or to another number.`,
    },
  ];
  if (rows.length === 0)
    return note(`${excerpt(top)} looks like data and not a header, so the columns are named by position.`);
  if (rows.length > 1) return note(`${rows.length} rows are joined to name the columns.`);
  return cellsOf(top).some(isValue)
    ? note(`${excerpt(top)} is taken for the header, though it has numbers or dates.`)
    : [];
}
