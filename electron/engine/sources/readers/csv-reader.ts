import { literal, subquery } from '../../compute/sql.ts';
import { cellFields } from '../typing/cell-fields.ts';
import { uniqueNames } from '../typing/names.ts';
import { writeScratch } from './bytes.ts';
import { detectDelimiter } from './csv-dialect.ts';
import { type CsvRecord, CsvSplitter, isBlank } from './csv-records.ts';
import { SAVE_AGAIN, unreadable } from './failure.ts';
import type { Payload, ReadContext, Reading } from './part.ts';
import { fileArguments, NO_REJECTS, stage } from './staging.ts';
import { notUtf8, type TextFile } from './text-file.ts';
import { MAX_RECORD_BYTES, readBlocks } from './text-scan.ts';

interface Layout {
  delimiter: string;
  names: string[];
  headerLine: number;
}

/** DuckDB reads a regular file. One that it refuses is split here first, which pins each fault to its line. */
export function csvReading(text: TextFile, givenDelimiter: string | undefined): Reading {
  // In a legacy code page, an accented letter at the end of a line looks just like a cut character.
  if (text.hasCutCharacter && !text.provesUtf8) throw notUtf8();
  const { delimiter, header, doubt } = detectDelimiter(text.head, givenDelimiter);
  if (!header) throw unreadable('The file has no header line.', SAVE_AGAIN);
  if ('fault' in header) throw unreadable(`${header.fault} in the header.`, SAVE_AGAIN, header.line);
  if (doubt)
    throw unreadable(doubt, 'Remove anything above the header, or set `files.delimiter`.', header.line);
  const layout = {
    delimiter,
    headerLine: header.line,
    names: uniqueNames(header.cells.map((cell) => cell.trim())),
  };
  const key = JSON.stringify(layout);
  const careful: Reading = {
    path: text.path,
    detected: { format: 'csv', delimiter },
    layout: `irregular csv ${key} ${text.hasCutCharacter}`,
    stage: (paths, context) => stageIrregular(paths, layout, text.hasCutCharacter, context),
  };
  // DuckDB takes its header from line 1, and returns no rows at all after some line breaks inside a header.
  if (header.line > 1 || /[\r\n]/.test(header.raw) || text.hasCutCharacter) return careful;
  return {
    path: text.path,
    detected: { format: 'csv', delimiter },
    layout: `csv ${key}`,
    stage: (paths, context) => stageRegular(paths, layout, context),
    onFailure: careful,
  };
}

async function stageRegular(paths: readonly string[], { delimiter, names }: Layout, context: ReadContext) {
  const cells = cellColumns(names);
  const isBlankRow = cells
    .map((cell) => `coalesce(ltrim(${cell}, ${literal(' \t')}), '') = ''`)
    .join(' AND ');
  const { counts, rows } = await stage(
    `SELECT file_index::INTEGER AS file, NULL::VARCHAR AS verdict, *
     FROM ${readCsv(paths, cells, delimiter)}
     WHERE CASE WHEN c0 >= '!' THEN true ELSE NOT (${isBlankRow}) END`,
    context,
  );
  return { counts, rows, rejects: NO_REJECTS, payload: payload(names) };
}

async function stageIrregular(
  paths: readonly string[],
  layout: Layout,
  hasCutCharacter: boolean,
  context: ReadContext,
) {
  const copies: string[] = [];
  for (const path of paths) {
    copies.push(await writeScratch(rewrite(path, layout, hasCutCharacter, context), context));
  }
  const columns = ['verdict', 'first_line', 'raw', ...cellColumns(layout.names)];
  const { rejected, ...staged } = await stage(
    `SELECT file_index::INTEGER AS file, * FROM ${readCsv(copies, columns, ',')}`,
    context,
  );
  const rejects = `SELECT file, first_line::BIGINT AS line, raw, verdict AS reject_reason FROM ${subquery(rejected)}`;
  return { ...staged, rejects, payload: payload(layout.names) };
}

/** The file's records as flawless CSV, each after its fault, line number and raw text if it is rejected. */
async function* rewrite(path: string, layout: Layout, hasCutCharacter: boolean, { session }: ReadContext) {
  const splitter = new CsvSplitter(layout.delimiter);
  const width = layout.names.length;

  const convert = (text: string, isLast: boolean) => {
    let output = '';
    for (const record of splitter.split(text, isLast)) {
      if (record.line < layout.headerLine || isBlank(record)) continue;
      // DuckDB takes the first line break for the file's line end, even one inside a cell: hence a header.
      output +=
        record.line === layout.headerLine
          ? `${','.repeat(width + 2)}header\n`
          : formatRecord(record, width, hasCutCharacter);
    }
    return output;
  };
  for await (const block of readBlocks(path, session.signal)) yield convert(block.toString(), false);
  yield convert('', true);
}

function formatRecord(record: CsvRecord, width: number, hasCutCharacter: boolean): string {
  const quote = (cell: string) => (cell ? `"${cell.replaceAll('"', '""')}"` : '');
  const reject = (reason: string) =>
    `${quote(reason)},${record.line},${quote(record.raw)}${','.repeat(width)}\n`;
  if ('fault' in record) return reject(record.fault);
  if (hasCutCharacter && /\uFFFD$/m.test(record.raw)) return reject('The line is cut short');
  const { cells } = record;
  // Empty cells past the last column hold nothing to lose, and DuckDB lets them pass too.
  if (cells.length < width || cells.slice(width).some(Boolean)) {
    return reject(`Expected ${width} ${width === 1 ? 'cell' : 'cells'}, found ${cells.length}`);
  }
  return `,,,${cells.slice(0, width).map(quote).join(',')}\n`;
}

function readCsv(paths: readonly string[], columns: string[], delimiter: string): string {
  return `read_csv(${fileArguments(paths)}, auto_detect = false, header = true, delim = ${literal(delimiter)}, quote = '"', escape = '"',
    columns = {${columns.map((column) => `${column}: 'VARCHAR'`).join(', ')}}, strict_mode = true,
    compression = 'none', max_line_size = ${MAX_RECORD_BYTES}, buffer_size = ${2 * MAX_RECORD_BYTES})`;
}

function cellColumns(names: readonly string[]): string[] {
  return names.map((_, index) => `c${index}`);
}

function payload(names: readonly string[]): Payload {
  const cells = names.map((name, index) => ({ name, sql: `c${index}` }));
  return {
    record: `json_object(${cells.map(({ name, sql }) => `${literal(name)}, ${sql}`).join(', ')})`,
    fields: (session, rows, options) => cellFields(session, rows, cells, options),
  };
}
