import { cellClass, isValue } from './cells.ts';
import { type CsvRecord, CsvSplitter, isBlank } from './records.ts';

/** A record that is not blank. `row` counts blank ones too, from 0. */
export type Sampled = CsvRecord & { row: number };

export interface Dialect {
  delimiter: string;
  /** The first records, without Excel's `sep=` line. */
  records: Sampled[];
  /** How many cells the table has in a row. */
  width: number;
  /** Whether most of the records have that many, and it is more than one. */
  isTabular: boolean;
}

// On a tie the earlier one wins: a comma is the likeliest to be mere punctuation.
const DELIMITERS = ['\t', ';', '|', ','];
const RARE_DELIMITERS = ['\x1f', '\x01', '^', '~', '¦', ':', ' '];
const SAMPLE_RECORDS = 80;
const SEPARATOR_LINE = /^"?sep=([^"\r\n])"?[\r\n]/i;

/** The delimiter that splits most records into the same number of cells. */
export function detectDelimiter(head: string, given: string | undefined, skipRows = 0): Dialect {
  const known = given ?? SEPARATOR_LINE.exec(head)?.[1];
  if (known) return trial(head, known, skipRows);
  const trials = (delimiters: string[]) =>
    delimiters
      .filter((delimiter) => head.includes(delimiter))
      .map((delimiter) => trial(head, delimiter, skipRows))
      .filter(({ width }) => width > 1);
  const [best] = trials(DELIMITERS)
    .filter(({ hasHeader, agreement }) => hasHeader || agreement === 1)
    .sort((a, b) => b.agreement - a.agreement || b.valueShare - a.valueShare || b.width - a.width);
  if (best) return best;
  const rare = trials(RARE_DELIMITERS).find(({ delimiter, records, agreement }) => {
    const [header = [], ...rest] = records.map(cellsOf);
    const hasValues = rest.length > 0 && rest.every((cells) => cells.some(isValue));
    return agreement === 1 && !header.some(isValue) && (hasValues || !': '.includes(delimiter));
  });
  if (rare) return rare;
  // One column, in which a comma can only be part of a value, such as 1,5.
  const single = trial(head, ',', skipRows);
  const isSplitNumber = single.records
    .slice(1)
    .every((record) => cellsOf(record).length === 1 || cellClass(record.raw) === 'number');
  return isSplitNumber && single.records.some((record) => cellsOf(record).length > 1)
    ? trial(head, ';', skipRows)
    : single;
}

export function cellsOf(record: CsvRecord | undefined): string[] {
  return record && 'cells' in record ? record.cells : [];
}

function trial(head: string, delimiter: string, skipRows: number) {
  const records: Sampled[] = [];
  let row = 0;
  for (const record of new CsvSplitter(delimiter).split(head, true)) {
    if (record.line === 1 && SEPARATOR_LINE.test(head)) continue;
    if (row >= skipRows && !isBlank(record)) records.push({ ...record, row });
    row++;
    if (records.length === SAMPLE_RECORDS) break;
  }
  const widths = records.map((record) => cellsOf(record).length);
  const counts = new Map<number, number>();
  for (const each of widths) counts.set(each, (counts.get(each) ?? 0) + 1);
  // By cells and not by rows, so that a long preamble does not outvote a short table.
  const [[usual] = []] = [...counts]
    .filter(([cells, count]) => cells > 1 && count > 1)
    .sort(([a, m], [b, n]) => b * n - a * m);
  const width = usual ?? widths[0] ?? 0;
  const agreement = (counts.get(width) ?? 0) / Math.max(1, records.length);
  const top = cellsOf(records[widths.indexOf(width)]);
  // Below a title, a table starts with names and goes on unbroken. Commas in a column of text do neither.
  const below = widths.slice(widths.indexOf(width));
  const isTable =
    top.some((cell) => cellClass(cell) === 'text') &&
    below.filter((each) => each === width).length > below.length * 0.6;
  const cells = records.slice(-3).flatMap(cellsOf);
  const valueShare = cells.filter(isValue).length / Math.max(1, cells.length);
  const isProse = valueShare === 0 && top.slice(1).every((cell) => cell.startsWith(' '));
  const hasHeader = (widths[0] ?? 0) > 1 || (isTable && !isProse);
  return {
    delimiter,
    records,
    width,
    agreement,
    valueShare,
    hasHeader,
    isTabular: width > 1 && records.length > 1 && agreement > 0.5,
  };
}
