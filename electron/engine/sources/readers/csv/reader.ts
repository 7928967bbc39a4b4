import { literal, subquery } from '../../../compute/sql.ts';
import type { Problem } from '../../../errors.ts';
import { cellFields } from '../../typing/cells/fields.ts';
import { writeScratch } from '../bytes.ts';
import { type Body, bodyLines, rewriteBody } from './body.ts';
import { cellsOf, detectDelimiter } from './dialect.ts';
import { findFooter } from './footer.ts';
import { excerpt, findHeader } from './header.ts';
import type { CsvRecord } from './records.ts';
import { unreadable } from '../failure.ts';
import type { Detected, Payload, ReadContext, Reading, ReadOptions } from '../part.ts';
import { fileArguments, NO_REJECTS, stage } from '../staging.ts';
import type { TextFile } from '../text/text-file.ts';
import { MAX_RECORD_BYTES, recordTooLong } from '../text/text-scan.ts';

export interface Layout extends Body {
  names: string[];
}

type Ends = Pick<TextFile, 'head' | 'isHeadWhole' | 'tail' | 'hasCutCharacter' | 'encoding' | 'notes'>;

/** Where the table is in a file, from its two ends. */
export function csvLayout(text: Ends, options: ReadOptions) {
  const dialect = detectDelimiter(wholeLines(text), options.delimiter, options.skip_rows);
  const header = findHeader(dialect, options);
  const footer = options.footer_rows === undefined ? findFooter(text.tail, dialect, header) : [];
  const { delimiter } = dialect;
  const { names, rows, bodyLine, unitsLine } = header;
  const layout: Layout = {
    delimiter,
    names,
    width: names.length,
    headerCells: names.length > 1 ? cellsOf(rows.at(-1)) : [],
    bodyLine,
    unitsLine,
    footerRows: options.footer_rows ?? footer.length,
    hasCutCharacter: text.hasCutCharacter,
  };
  const detected: Detected = {
    format: 'csv',
    encoding: text.encoding,
    delimiter,
    skip_rows: header.skipRows,
    header_rows: rows.length,
    footer_rows: layout.footerRows,
  };
  return { layout, rows, detected, notes: [...text.notes, ...header.notes, ...footerNotes(footer)] };
}

/** DuckDB reads a regular file. Any other is split here first, which pins each fault to its line. */
export function csvReading(text: TextFile, options: ReadOptions, { session }: ReadContext): Reading {
  if (text.longLine) throw recordTooLong(text.longLine);
  const { layout, rows, detected, notes } = csvLayout(text, options);
  const { bodyLine, unitsLine } = layout;
  const careful: Reading = {
    path: text.path,
    detected,
    notes,
    layout: `irregular csv ${JSON.stringify(layout)}`,
    stage: (paths, context) => stageIrregular(paths, layout, context),
    linesOf: (ordinals) => bodyLines(text.path, layout, ordinals, session.signal),
  };
  // DuckDB takes its header from line 1, and returns no rows at all after some line breaks inside a header.
  const startsPlainly =
    bodyLine === rows.length + 1 && rows.length <= 1 && !rows.some(({ raw }) => /[\r\n]/.test(raw));
  if (!startsPlainly || unitsLine || layout.footerRows > 0 || text.hasCutCharacter) return careful;
  return {
    ...careful,
    layout: `csv ${JSON.stringify(layout)}`,
    stage: (paths, context) => stageRegular(paths, layout, context),
    onFailure: careful,
  };
}

function wholeLines({ head, isHeadWhole }: Ends): string {
  const end = isHeadWhole ? head.length : Math.max(head.lastIndexOf('\n'), head.lastIndexOf('\r'));
  if (end < 0)
    throw unreadable(
      'The first line is over the size limit of 256 KB for a header.',
      'Check the format of the file.',
      1,
    );
  return head.slice(0, end);
}

function footerNotes(footer: readonly CsvRecord[]): Problem[] {
  return footer.slice(0, 1).map((first) => ({
    message: `The file ends in totals or notes, from ${excerpt(first)} on. They are kept with the rejects.`,
    hint: `Set \`files.footer_rows\` to ${footer.length} to confirm that, or to 0 if they are data.`,
  }));
}

async function stageRegular(paths: readonly string[], layout: Layout, context: ReadContext) {
  const cells = cellColumns(layout.names);
  // Only the careful reading can give the line of a header that comes again, as it does in joined exports.
  const isHeader = layout.headerCells
    .slice(0, 2)
    .map((name, at) => `coalesce(c${at}, '') = ${literal(name)}`);
  const isBlankRow = cells
    .map((cell) => `coalesce(ltrim(${cell}, ${literal(' \t')}), '') = ''`)
    .join(' AND ');
  const { counts, rows } = await stage(
    `SELECT file_index::INTEGER AS file, CASE WHEN ${isHeader.join(' AND ') || 'false'} THEN error('The header is repeated') END::VARCHAR AS verdict, *
     FROM ${readCsv(paths, cells, layout.delimiter, layout.bodyLine > 1)}
     WHERE CASE WHEN c0 >= '!' THEN true ELSE NOT (${isBlankRow}) END`,
    context,
    paths,
  );
  return { counts, rows, rejects: NO_REJECTS, payload: payload(layout) };
}

async function stageIrregular(paths: readonly string[], layout: Layout, context: ReadContext) {
  const copies: string[] = [];
  for (const path of paths) {
    copies.push(await writeScratch(rewriteBody(path, layout, context.session.signal), context));
  }
  const columns = ['verdict', 'first_line', 'raw', ...cellColumns(layout.names)];
  const { rejected, ...staged } = await stage(
    `SELECT file_index::INTEGER AS file, * FROM ${readCsv(copies, columns, ',', true)}`,
    context,
    copies,
  );
  const rejects = `SELECT file, first_line::BIGINT AS line, raw, verdict AS reject_reason FROM ${subquery(rejected)}`;
  return { ...staged, rejects, payload: payload(layout) };
}

function readCsv(paths: readonly string[], columns: string[], delimiter: string, hasHeader: boolean): string {
  return `read_csv(${fileArguments(paths)}, auto_detect = false, header = ${hasHeader}, delim = ${literal(delimiter)}, quote = '"', escape = '"',
    columns = {${columns.map((column) => `${column}: 'VARCHAR'`).join(', ')}}, strict_mode = true,
    compression = 'none', max_line_size = ${MAX_RECORD_BYTES}, buffer_size = ${2 * MAX_RECORD_BYTES})`;
}

function cellColumns(names: readonly string[]): string[] {
  return names.map((_, index) => `c${index}`);
}

function payload({ names, delimiter }: Layout): Payload {
  const cells = names.map((name, index) => ({ name, sql: `c${index}` }));
  return {
    record: `json_object(${cells.map(({ name, sql }) => `${literal(name)}, ${sql}`).join(', ')})`,
    fields: (session, rows, options) =>
      cellFields(session, rows, cells, { ...options, delimiter: names.length > 1 ? delimiter : undefined }),
  };
}
