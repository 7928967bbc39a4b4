import { CSV_FAULTS, type CsvRecord, CsvSplitter, isBlank } from './records.ts';
import { readBlocks } from '../text/text-scan.ts';

/** Where the records of a CSV file are, and how to tell those that are not data. */
export interface Body {
  delimiter: string;
  width: number;
  /** Empty if a row that equals the header could as well be data. */
  headerCells: string[];
  bodyLine: number;
  unitsLine?: number;
  footerRows: number;
  hasCutCharacter: boolean;
}

/** Past this record, finding a line would cost more than it helps. */
const MAX_LOCATED = 200_000;

/** The file's records as flawless CSV, each after its fault, line number and raw text if it is rejected. */
export async function* rewriteBody(path: string, body: Body, signal: AbortSignal | undefined) {
  // DuckDB takes the first line break for the file's line end, even one inside a cell: hence a header.
  yield `${','.repeat(body.width + 2)}header\n`;
  let last: CsvRecord[] = [];
  for await (const records of bodyRecords(path, body, signal)) {
    const ready = [...last, ...records];
    last = ready.splice(Math.max(0, ready.length - body.footerRows));
    yield ready.map((record) => formatRecord(record, body.width, faultOf(record, body))).join('');
  }
  yield last.map((record) => formatRecord(record, body.width, CSV_FAULTS.footer)).join('');
}

/** The line on which each of these records starts. */
export async function bodyLines(
  path: string,
  body: Body,
  ordinals: readonly number[],
  signal: AbortSignal | undefined,
) {
  const wanted = new Set(ordinals.filter((ordinal) => ordinal <= MAX_LOCATED));
  const lines = new Map<number, number>();
  let ordinal = 0;
  for await (const records of bodyRecords(path, body, signal)) {
    for (const { line } of records) if (wanted.has(++ordinal)) lines.set(ordinal, line);
    if (lines.size === wanted.size) break;
  }
  return lines;
}

async function* bodyRecords(path: string, { delimiter, bodyLine }: Body, signal: AbortSignal | undefined) {
  const splitter = new CsvSplitter(delimiter);
  const split = (text: string, isLast: boolean) =>
    Array.from(splitter.split(text, isLast)).filter((record) => record.line >= bodyLine && !isBlank(record));
  for await (const block of readBlocks(path, signal)) yield split(block.toString(), false);
  yield split('', true);
}

function faultOf(
  record: CsvRecord,
  { width, headerCells, unitsLine, hasCutCharacter }: Body,
): string | undefined {
  if ('fault' in record) return record.fault;
  if (hasCutCharacter && /\uFFFD$/m.test(record.raw)) return 'The line is cut short';
  const { cells } = record;
  // Empty cells past the last column hold nothing to lose, and DuckDB lets them pass too.
  if (cells.length < width || cells.slice(width).some(Boolean)) {
    return `${CSV_FAULTS.width(width)}${cells.length}`;
  }
  if (record.line === unitsLine) return CSV_FAULTS.units;
  return headerCells.length > 0 && headerCells.every((name, at) => name === cells[at])
    ? CSV_FAULTS.header
    : undefined;
}

function formatRecord(record: CsvRecord, width: number, fault: string | undefined): string {
  const quote = (cell: string) => (cell ? `"${cell.replaceAll('"', '""')}"` : '');
  return fault === undefined && 'cells' in record
    ? `,,,${record.cells.slice(0, width).map(quote).join(',')}\n`
    : `${quote(fault ?? '')},${record.line},${quote(record.raw)}${','.repeat(width)}\n`;
}
