import { readFile, stat } from 'node:fs/promises';
import {
  type CellObject,
  parse_zip,
  type ParsingOptions,
  read,
  set_cptable,
  type WorkBook,
} from '@e965/xlsx';
import * as codePages from '@e965/xlsx/dist/cpexcel.full.mjs';
import { messageOf, TarnError } from '../../../errors.ts';
import { unsupportedKind } from '../detect-format.ts';
import { SAVE_AGAIN, unreadable } from '../failure.ts';
import { type Cell, toCell } from './cell.ts';
import { type Limits, refuseOver } from './limits.ts';
import { passwordProtected, unpack } from './package.ts';
import { mayBeWorkbook } from './recognise.ts';

// Excel 95 and older save text in the code page of the machine.
set_cptable(codePages);

/** A row that has cells. Rows and columns count from 1. */
export interface Row {
  number: number;
  cells: Cell[];
}

export interface Merge {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

export interface Sheet {
  name: string;
  number: number;
  isHidden: boolean;
  rows(): Generator<Row>;
  /** The merged range that starts at this cell, or the cell alone. */
  span(row: number, column: number): Merge;
}

const TOP_ROWS = 30;

const PARSING = {
  dense: true,
  // The range that a sheet declares is often wrong.
  nodim: true,
  cellNF: true,
  cellText: false,
  cellHTML: false,
  // Without stubs, a formula that has no saved result is dropped.
  sheetStubs: true,
  // Text in an HTML table is typed later, by every value in its column.
  raw: true,
} satisfies ParsingOptions;

export async function readWorkbook(path: string, extent: 'top' | 'all', limits: Limits): Promise<Sheet[]> {
  refuseOver(limits.fileMegabytes, (await stat(path)).size, 'The workbook takes');
  const bytes = await readFile(path);
  const book = await parse(bytes, extent, limits).catch((error: unknown) => {
    throw explain(error, bytes);
  });
  return book.SheetNames.map((name, index) => toSheet(book, name, index));
}

async function parse(bytes: Buffer, extent: 'top' | 'all', limits: Limits): Promise<WorkBook> {
  const options = { ...PARSING, ...(extent === 'top' && { sheetRows: TOP_ROWS }) };
  if (!mayBeWorkbook(bytes)) return read(bytes.toString().trimStart(), { ...options, type: 'string' });
  if (bytes[0] !== 0x50) return read(bytes, options);
  const parts = await unpack(bytes, extent, limits);
  const type = parts.get('mimetype')?.toString();
  if (type && !type.includes('spreadsheet'))
    throw unsupportedKind('an OpenDocument text, drawing or presentation');
  const FileIndex = [...parts].map(([name, content]) => ({ name, type: 2 as const, content }));
  return parse_zip({ FullPaths: [...parts.keys()], FileIndex }, options);
}

function explain(error: unknown, bytes: Buffer): TarnError {
  if (error instanceof TarnError) return error;
  const message = messageOf(error).replace(/\.(\s.*)?$/s, '');
  const hasStream = (name: string) => bytes.includes(name, 0, 'utf16le');
  if (/password|encrypt/i.test(message) || hasStream('EncryptedPackage')) return passwordProtected();
  if (hasStream('WordDocument')) return unsupportedKind('a Word document');
  if (hasStream('PowerPoint Document')) return unsupportedKind('a PowerPoint presentation');
  return unreadable(
    `It starts like an xlsx or xls workbook, but is cut short or damaged: ${message}.`,
    SAVE_AGAIN,
  );
}

function toSheet(book: WorkBook, name: string, index: number): Sheet {
  const sheet = book.Sheets[name];
  // SheetJS leaves out a sheet that it fails to parse.
  if (!sheet) throw unreadable(`The sheet "${name}" is missing or damaged.`, SAVE_AGAIN);
  const grid = (sheet['!data'] ?? []) as (CellObject[] | undefined)[];
  const is1904 = Boolean(book.Workbook?.WBProps?.date1904);
  const key = (row: number, column: number) => row * 2 ** 16 + column;
  const ends = new Map(sheet['!merges']?.map(({ s, e }) => [key(s.r + 1, s.c + 1), e]));
  return {
    name,
    number: index + 1,
    isHidden: Boolean(book.Workbook?.Sheets?.[index]?.Hidden),
    *rows() {
      for (const [at, stored] of present(grid)) {
        const cells: Cell[] = [];
        for (const [column, content] of present(stored)) {
          const cell = toCell(content, column + 1, is1904);
          if (cell) cells.push(cell);
        }
        if (cells.length > 0) yield { number: at + 1, cells };
      }
    },
    span(top, left) {
      const end = ends.get(key(top, left));
      return { top, left, bottom: end ? end.r + 1 : top, right: end ? end.c + 1 : left };
    },
  };
}

/** The entries of an array that may be nearly all holes, at a cost that does not depend on its length. */
function* present<T>(sparse: (T | undefined)[]): Generator<[number, T]> {
  for (const key of sparse.length > 256 ? Object.keys(sparse) : sparse.keys()) {
    const item = sparse[Number(key)];
    if (item) yield [Number(key), item];
  }
}
