import { DuckDBTypeId, type DuckDBType } from '@duckdb/node-api';
import { TarnError } from '../../errors.ts';
import { tsvText } from '../text-formats.ts';
import { toText } from '../values.ts';
import type { View } from './arrangement.ts';
import { readBatches } from './batches.ts';
import { columnAt, field, forDriver } from './columns.ts';
import type { Result } from './result.ts';

/** Exact text, NULL, or the start of a value too long for a page. */
export type Cell = string | null | { start: string };

/** Positions from 0, both ends included. */
export interface Span {
  first: number;
  last: number;
}

const PAGE_CELL_LENGTH = 300;
const COPY_CELLS = 1_000_000;
const COPY_CHARACTERS = 50_000_000;

export function readPage(
  result: Result,
  view: View,
  { offset, limit }: { offset: number; limit: number },
  signal?: AbortSignal,
): Promise<Cell[][]> {
  const list = result.columns
    .map(({ type }, index) => forDriver(shortened(field(index), type), type))
    .join(', ');
  return result.arranged(view, async (arrangement) => {
    const select = `SELECT ${list} FROM (${await arrangement.slice(offset, limit, signal)})`;
    const reader = await result.withSession(
      (session) => session.use((connection) => connection.runAndReadAll(select)),
      signal,
    );
    const types = reader.columnTypes();
    return reader.getRows().map((row) => types.map((type, index) => cut(toText(row[index] ?? null, type))));
  });
}

/** Leaves the bulk of a huge value in DuckDB. What remains is still too long for `cut`, which then marks it. */
function shortened(cell: string, { typeId }: DuckDBType): string {
  if (typeId === DuckDBTypeId.VARCHAR) return `left(${cell}, ${PAGE_CELL_LENGTH + 1})`;
  const hasItems = [DuckDBTypeId.BLOB, DuckDBTypeId.LIST, DuckDBTypeId.ARRAY].includes(typeId);
  return hasItems ? `${cell}[1:${PAGE_CELL_LENGTH + 1}]` : cell;
}

function cut(text: string | null): Cell {
  if (text === null || text.length <= PAGE_CELL_LENGTH) return text;
  return { start: text.slice(0, PAGE_CELL_LENGTH).replace(/[\uD800-\uDBFF]$/, '') };
}

/** One value, whole. */
export function readCell(
  result: Result,
  view: View,
  { row, column }: { row: number; column: number },
  signal?: AbortSignal,
): Promise<string | null> {
  const { type } = columnAt(result.columns, column);
  return result.arranged(view, async (arrangement) => {
    const select = `SELECT ${forDriver(field(column), type)} FROM (${await arrangement.slice(row, 1, signal)})`;
    const reader = await result.withSession(
      (session) => session.use((connection) => connection.runAndReadAll(select)),
      signal,
    );
    if (reader.currentRowCount === 0) throw new TarnError('usage', `This result has no row ${row + 1}.`);
    return toText(reader.value(0, 0), type);
  });
}

/** A block of whole values as tab-separated text, for the clipboard. */
export function copyRange(
  result: Result,
  view: View,
  range: { rows: Span; columns: Span; header: boolean },
  signal?: AbortSignal,
): Promise<string> {
  columnAt(result.columns, range.columns.last);
  const columns = result.columns.slice(range.columns.first, range.columns.last + 1);
  const list = columns
    .map(({ type }, index) => forDriver(field(range.columns.first + index), type))
    .join(', ');
  return result.arranged(view, async (arrangement) => {
    const end = Math.min(range.rows.last + 1, await arrangement.count(signal));
    const rowCount = Math.max(0, end - range.rows.first);
    if (rowCount * columns.length > COPY_CELLS) throw tooMuch(COPY_CELLS, 'cells');
    const select = `SELECT ${list} FROM (${await arrangement.slice(range.rows.first, rowCount, signal)})`;
    return result.withSession(async (session) => {
      const batches = readBatches(session, select, rowCount);
      let text = '';
      for await (const piece of tsvText({ columns, rowCount, batches }, range.header)) {
        text += piece;
        if (text.length > COPY_CHARACTERS) throw tooMuch(COPY_CHARACTERS, 'characters');
      }
      return text.slice(0, -1);
    }, signal);
  });
}

function tooMuch(limit: number, unit: string): TarnError {
  return new TarnError('unsupported', `A copy holds at most ${limit.toLocaleString('en-US')} ${unit}.`, {
    hint: 'Select less, or export the result.',
  });
}
