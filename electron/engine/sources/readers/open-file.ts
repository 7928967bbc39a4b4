import { extname, sep } from 'node:path';
import { readChunks, readHead, writeScratch } from './bytes.ts';
import { detectDelimiter } from './csv/dialect.ts';
import { csvReading } from './csv/reader.ts';
import { detectTextFormat, refuseForeignKinds, startsAsParquet } from './detect-format.ts';
import { SAVE_AGAIN, unreadable } from './failure.ts';
import { gunzip } from './gunzip.ts';
import { jsonDocumentReading, jsonLinesReading } from './json/reader.ts';
import { parquetReading } from './parquet-reader.ts';
import type { ReadContext, Reading, ReadOptions } from './part.ts';
import { rawReading } from './text/raw-reader.ts';
import { csvCells, workbookCells } from './spreadsheet/cells-reading.ts';
import { isMarkupWorkbook, mayBeWorkbook } from './spreadsheet/recognise.ts';
import { workbookTable } from './spreadsheet/table-reading.ts';
import { openText } from './text/text-file.ts';

/** Finds out what a file is, and how to read it. */
export async function openFile(
  original: string,
  options: ReadOptions,
  context: ReadContext,
): Promise<Reading> {
  const extension = extname(original.replace(/\.gz(ip)?$/i, '')).toLowerCase();
  let path = original;
  let head = await readHead(path);
  if (head[0] === 0x1f && head[1] === 0x8b) {
    path = await gunzip(path, context);
    head = await readHead(path);
  } else if (sep === '/' && path.includes('\\')) {
    // DuckDB's globbing takes a backslash for a separator on every system.
    path = await writeScratch(readChunks(path, context.session.signal), context);
  }

  const isParquet = startsAsParquet(head);
  if (isParquet && options.keep === 'cells') throw hasNoCells('Parquet');
  if (isParquet) return parquetReading(path, context);
  const workbookReading = options.keep === 'cells' ? workbookCells : workbookTable;
  if (mayBeWorkbook(head)) return workbookReading(path, options, context);
  refuseForeignKinds(head);
  if (options.format === 'parquet') throw unreadable('It is not a Parquet file.', SAVE_AGAIN);

  const text = await openText(path, head, options.encoding, context);
  if (isMarkupWorkbook(text.head, options.format === 'spreadsheet' || extension.startsWith('.xls'))) {
    return workbookReading(text.path, options, context);
  }
  if (options.format === 'spreadsheet') {
    throw unreadable('It is text, not a workbook.', 'Remove `files.format` to have its format detected.');
  }
  if (options.keep === 'raw') return rawReading(text, options.format === 'json', context);
  const format = options.format ?? detectTextFormat(text.head, extension, options.delimiter);
  if (options.keep === 'cells') {
    if (format !== 'csv') throw hasNoCells('JSON');
    const { delimiter } = detectDelimiter(text.head, options.delimiter);
    return csvCells(text.path, { format, delimiter, decimal: options.decimal }, context);
  }
  switch (format) {
    case 'csv':
      return csvReading(text, options, context);
    case 'json':
      return jsonDocumentReading(text);
    case 'jsonl':
      return jsonLinesReading(text, options, context);
  }
}

function hasNoCells(format: string) {
  return unreadable(
    `It is ${format}, which has no cells.`,
    'Load it with a source that has `keep: columns`.',
  );
}
