import type { SparkSession } from '../../compute/spark/session.ts';
import { sparkLiteral } from '../../compute/spark/sql.ts';
import { subquery } from '../../compute/sql.ts';
import { csvLayout, type Layout } from '../readers/csv/reader.ts';
import { CSV_FAULTS } from '../readers/csv/records.ts';
import type { Reading, ReadOptions, Staged } from '../readers/part.ts';
import { csvPayload } from './csv-fields.ts';
import { NeedsLocal } from './needs-local.ts';
import {
  encodingCheck,
  examine,
  linesOf,
  loadedRows,
  recordChecks,
  rejectedRows,
  tally,
  wholeTexts,
} from './records.ts';
import { contains, extractAll, matches } from './sql.ts';
import { type Cluster, requireSmall, type SparkText } from './text.ts';

// Spark's CSV reader gives no line numbers, and lets a broken quote swallow the records after it.
// These patterns split as `CsvSplitter` does.

const TAIL_LINES = 200;
const OPEN_CELL = ' ?"(?:[^"]++|"")*+';

function grammar(delimiter: string) {
  const mark = `\\x{${delimiter.charCodeAt(0).toString(16)}}`;
  const cell = String.raw`(?:${OPEN_CELL}" *+|(?! ?")[^${mark}\r\n]*+)`;
  const leading = `(?:${cell}${mark})*+`;
  return { mark, cell, record: leading + cell, unclosed: String.raw`${leading}${OPEN_CELL}\z` };
}

export async function csvReading(cluster: Cluster, text: SparkText, options: ReadOptions): Promise<Reading> {
  const { path, head, isHeadWhole } = text;
  const hasWholeTail = isHeadWhole || options.footer_rows !== undefined;
  const tail = hasWholeTail ? head : await tailOf(cluster.spark, path);
  const ends = { head, isHeadWhole, tail, hasCutCharacter: false, encoding: 'utf-8', notes: [] };
  const { layout, detected, notes } = csvLayout(ends, options);
  if (layout.delimiter === ' ') throw new NeedsLocal('has spaces between its cells', [path]);
  return {
    path,
    detected,
    notes,
    layout: `csv ${JSON.stringify(layout)}`,
    stage: (paths) => stage(cluster, paths, layout),
    linesOf: () => Promise.resolve(text.lines ?? new Map()),
  };
}

async function tailOf(spark: SparkSession, path: string): Promise<string> {
  const last = await examine<{ content: string }>(
    spark,
    [path],
    `SELECT make_valid_utf8(left(content, 32768)) AS content FROM ${subquery(await linesOf(spark, [path]))} ORDER BY line DESC LIMIT ${TAIL_LINES}`,
  );
  return last
    .map(({ content }) => content)
    .reverse()
    .join('\n');
}

/** Lines are records, unless one of them ends inside a quote. Such a file is then split as a whole. */
async function stage(cluster: Cluster, paths: readonly string[], layout: Layout): Promise<Staged> {
  const { spark } = cluster;
  const unclosed = matches('content', grammar(layout.delimiter).unclosed);
  let records = judged(
    `SELECT file, line, content AS text, contains(content, '"') AND ${unclosed} AS is_unclosed, NULL::STRING AS fault
     FROM ${subquery(await linesOf(spark, paths))}`,
    layout,
  );
  const byLine = await tally<{ spans: boolean }>(spark, paths, records, ['bool_or(is_unclosed) AS spans']);
  let { counts } = byLine;
  if (byLine.files.some(({ spans }) => spans)) {
    requireSmall(cluster, paths);
    records = judged(wholeRecords(await wholeTexts(spark, paths), layout), layout);
    ({ counts } = await tally(spark, paths, records));
  }
  return {
    counts,
    rows: loadedRows(records),
    rejects: rejectedRows(records),
    payload: csvPayload(cluster, paths, layout),
  };
}

function wholeRecords(texts: string, { delimiter }: Layout): string {
  const { record, unclosed } = grammar(delimiter);
  const end = String.raw`(?:\r\n|\r|\n|\z)`;
  const pattern = String.raw`(?!\z)(${record}(?=${end})|(?=${unclosed})([^\r\n]*+)|[^\r\n]*+)${end}`;
  // Beside posexplode, the check would be made again for every record.
  const checked = `SELECT file, content, CASE ${encodingCheck('content')} END AS fault FROM ${subquery(texts)}`;
  const pieces = `SELECT file, fault,
      posexplode(arrays_zip(${extractAll('content', pattern, 1)}, ${extractAll('content', pattern, 2)})) AS (position, piece)
    FROM ${subquery(checked)}`;
  const breaks = `regexp_count(piece."0", ${sparkLiteral(String.raw`\r\n|\r|\n`)})`;
  return `SELECT file, piece."0" AS text, piece."1" <> '' AS is_unclosed, fault,
      position + 1 + sum(${breaks}) OVER (PARTITION BY file ORDER BY position ROWS UNBOUNDED PRECEDING) - ${breaks} AS line
    FROM ${subquery(pieces)}`;
}

/** Adds `cells` and `verdict`. */
function judged(
  records: string,
  { delimiter, width, headerCells, bodyLine, unitsLine, footerRows }: Layout,
): string {
  const { mark, cell, record } = grammar(delimiter);
  const unquoted = `IF(${contains('cell', '^ ?"')}, replace(substring(btrim(cell), 2, length(btrim(cell)) - 2), '""', '"'), cell)`;
  const split = `SELECT *, CASE WHEN NOT contains(text, '"') THEN split(text, ${sparkLiteral(mark)}, -1)
      WHEN ${matches('text', record)} THEN transform(${extractAll(`text || ${sparkLiteral(delimiter)}`, `(${cell})${mark}`, 1)}, cell -> ${unquoted})
    END AS cells FROM ${subquery(records)}`;
  const isHeader = `slice(cells, 1, ${headerCells.length}) = array(${headerCells.map(sparkLiteral).join(', ')})`;
  const verdicts = `SELECT file, line, text, cells, is_unclosed, CASE WHEN fault IS NOT NULL THEN fault ${recordChecks('text')}
      WHEN line < ${bodyLine} THEN ''
      WHEN cells IS NULL THEN IF(is_unclosed, '${CSV_FAULTS.unclosed}', '${CSV_FAULTS.overrun}')
      WHEN forall(cells, cell -> btrim(cell, ${sparkLiteral(' \t')}) = '') THEN ''
      WHEN size(cells) < ${width} OR exists(slice(cells, ${width + 1}, size(cells)), cell -> cell <> '')
        THEN '${CSV_FAULTS.width(width)}' || size(cells)
      ${unitsLine ? `WHEN line = ${unitsLine} THEN '${CSV_FAULTS.units}'` : ''}
      ${headerCells.length > 0 ? `WHEN ${isHeader} THEN '${CSV_FAULTS.header}'` : ''} END AS verdict
    FROM ${subquery(split)}`;
  if (footerRows === 0) return verdicts;
  const fromEnd = `count_if(verdict IS DISTINCT FROM '') OVER (PARTITION BY file ORDER BY line DESC ROWS UNBOUNDED PRECEDING)`;
  return `SELECT file, line, text, cells, is_unclosed,
      IF(verdict = '' OR NOT is_valid_utf8(text) OR ${fromEnd} > ${footerRows}, verdict, '${CSV_FAULTS.footer}') AS verdict
    FROM ${subquery(verdicts)}`;
}
