import { createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { DuckDBValue } from '@duckdb/node-api';
import { ZipFile } from 'yazl';
import type { ResultColumn } from '../../compute/session.ts';
import { TarnError } from '../../errors.ts';
import { kindOf } from '../results/columns.ts';
import type { QueryResult } from '../stream-query.ts';
import { toText } from '../values.ts';
import { cellWriter, HEADER_STYLE, textCell } from './xlsx-cells.ts';
import { DECLARATION, sheetPath, SPREADSHEET, workbookParts } from './xlsx-parts.ts';

/** Excel's limit, less the header. */
const SHEET_ROWS = 1_048_575;
const SHEET_COLUMNS = 16_384;
const CELL_CHARACTERS = 32_767;
const OTHER_FORMATS = 'Export as CSV, Parquet or JSON instead.';

const count = (number: number) => number.toLocaleString('en-US');

/** Streams a workbook to `path`. Returns a notice if the rows needed more than one sheet. */
export async function writeXlsx(
  { columns, rowCount, batches }: QueryResult,
  path: string,
  sheetRows = SHEET_ROWS,
): Promise<string | undefined> {
  if (columns.length > SHEET_COLUMNS) {
    const message = `The result has ${count(columns.length)} columns, and a sheet holds ${count(SHEET_COLUMNS)}.`;
    throw new TarnError('unsupported', message, { hint: OTHER_FORMATS });
  }
  const sheets = Array.from({ length: Math.ceil(rowCount / sheetRows) || 1 }, (_, index) => index + 1);
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const fail = (error: Error) => output.destroy(error);
  zip.on('error', fail);
  for (const [name, xml] of Object.entries(workbookParts(sheets))) {
    zip.addBuffer(Buffer.from(DECLARATION + xml), name);
  }
  const take = rowTaker(batches);
  for (const number of sheets) {
    zip.addReadStreamLazy(`xl/${sheetPath(number)}`, { compressionLevel: 3 }, (provide) => {
      const xml = sheetXml(columns, take(sheetRows), (number - 1) * sheetRows);
      provide(null, Readable.from(xml, { objectMode: false }).on('error', fail));
    });
  }
  zip.end();
  await pipeline(output, createWriteStream(path));
  if (sheets.length === 1) return undefined;
  return `A sheet holds ${count(sheetRows)} rows, so the result continues over ${sheets.length} sheets.`;
}

/** Deals one stream of batches out to sheet after sheet. */
function rowTaker(batches: AsyncIterable<DuckDBValue[][]>) {
  const source = batches[Symbol.asyncIterator]();
  let held: DuckDBValue[][] = [];
  return async function* (limit: number): AsyncIterable<DuckDBValue[][]> {
    for (let left = limit; left > 0;) {
      if (held.length === 0) {
        const next = await source.next();
        if (next.done) return;
        held = next.value;
      }
      const rows = held.splice(0, left);
      left -= rows.length;
      yield rows;
    }
  };
}

async function* sheetXml(
  columns: ResultColumn[],
  batches: AsyncIterable<DuckDBValue[][]>,
  rowsBefore: number,
): AsyncIterable<string> {
  const writers = columns.map((column, index) => ({
    ...column,
    letters: columnLetters(index),
    write: cellWriter(column.type),
  }));
  let line = 1;
  const checked = (text: string, name: string) => {
    if (text.length <= CELL_CHARACTERS) return text;
    const place = line === 1 ? 'A column name' : `Row ${count(rowsBefore + line - 1)} of column "${name}"`;
    const message = `${place} has ${count(text.length)} characters, and a cell holds ${count(CELL_CHARACTERS)}.`;
    throw new TarnError('unsupported', message, { hint: OTHER_FORMATS });
  };

  // Excel shows a number or a date as #### in a column that is too narrow for it.
  const widths = columns.map(({ name, type }, index) => {
    const width = Math.min(60, Math.max(name.length + 2, kindOf(type) === 'other' ? 26 : 18));
    return `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`;
  });
  const header = writers.map(
    ({ name, letters }) => `<c r="${letters}1"${textCell(checked(name, name), HEADER_STYLE)}`,
  );
  yield (
    `${DECLARATION}<worksheet xmlns="${SPREADSHEET}"><sheetViews><sheetView workbookViewId="0">` +
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>' +
    `<cols>${widths.join('')}</cols><sheetData><row r="1">${header.join('')}</row>`
  );

  for await (const rows of batches) {
    let xml = '';
    for (const row of rows) {
      xml += `<row r="${++line}">`;
      for (const [index, { name, type, letters, write }] of writers.entries()) {
        const text = toText(row[index] ?? null, type);
        if (text !== null) xml += `<c r="${letters}${line}"${write(checked(text, name))}`;
      }
      xml += '</row>';
    }
    yield xml;
  }
  yield '</sheetData></worksheet>';
}

function columnLetters(index: number): string {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? last : columnLetters(Math.floor(index / 26) - 1) + last;
}
