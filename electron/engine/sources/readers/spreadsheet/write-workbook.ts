import { writeFile } from 'node:fs/promises';
import type { CellObject } from '@e965/xlsx';
import { toSerial } from './serial.ts';

export interface SheetContent {
  name: string;
  /** Rows and columns count from 1. A date is written as its UTC date and time. */
  cells: { row: number; column: number; value: string | number | Date }[];
  /** Each by its first cell and its span. */
  merges?: { row: number; column: number; rows: number; columns: number }[];
}

/** Writes a small xlsx workbook, in memory and on this thread. Query results stream through query/export instead. */
export async function writeWorkbook(path: string, sheets: readonly SheetContent[]): Promise<void> {
  const { utils, write } = await import('@e965/xlsx');
  const book = utils.book_new();
  for (const { name, cells, merges = [] } of sheets) {
    const grid: CellObject[][] = [];
    for (const { row, column, value } of cells) (grid[row - 1] ??= [])[column - 1] = toCellObject(value);
    const width = grid.reduce((widest, row) => Math.max(widest, row.length), 1);
    const sheet = {
      '!data': Array.from(grid, (row: CellObject[] | undefined) => row ?? []),
      '!ref': utils.encode_range({ r: 0, c: 0 }, { r: Math.max(grid.length - 1, 0), c: width - 1 }),
      '!merges': merges.map(({ row, column, rows, columns }) => ({
        s: { r: row - 1, c: column - 1 },
        e: { r: row + rows - 2, c: column + columns - 2 },
      })),
    };
    utils.book_append_sheet(book, sheet, name);
  }
  await writeFile(path, write(book, { type: 'buffer', bookSST: true, compression: true }) as Buffer);
}

function toCellObject(value: string | number | Date): CellObject {
  if (typeof value === 'string') return { t: 's', v: value };
  if (typeof value === 'number') return { t: 'n', v: value };
  const serial = toSerial(value);
  return { t: 'n', v: serial, z: Number.isInteger(serial) ? 'yyyy-mm-dd' : 'yyyy-mm-dd hh:mm:ss' };
}
