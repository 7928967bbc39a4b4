import { type CsvRecord, CsvSplitter, isBlank } from './csv-records.ts';

export interface Dialect {
  delimiter: string;
  /** The first record that is neither blank nor Excel's `sep=` line. */
  header: CsvRecord | undefined;
  /** Whether the header has several cells, and most of the sampled records have as many. */
  isTabular: boolean;
  /** Why the first record looks like a title and not like the header. */
  doubt?: string;
}

// On a tie the earlier one wins: a comma is the likeliest to be mere punctuation.
const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE_RECORDS = 50;
const SEPARATOR_LINE = /^"?sep=([^"\r\n])"?[\r\n]/i;

/** The delimiter that splits the header, and most of the records after it into as many cells. */
export function detectDelimiter(head: string, given: string | undefined): Dialect {
  const declared = SEPARATOR_LINE.exec(head)?.[1];
  const known = given ?? declared;
  const trials = (known ? [known] : DELIMITERS).map((delimiter) => trial(head, delimiter));
  const [best] = trials
    .filter(({ width }) => width > 1)
    .sort((a, b) => b.agreement - a.agreement || b.width - a.width);
  const { delimiter, header, next, agreement } = best ?? trial(head, known ?? ',');
  const isNarrow = !best && trials.some(({ splitShare }) => splitShare > 0.5);
  return {
    delimiter,
    header,
    isTabular: best !== undefined && agreement > 0.5,
    doubt: isNarrow
      ? 'The first line has one cell, and most other lines have several.'
      : paddedTitle(header, next),
  };
}

/** A spreadsheet pads a title, or the upper row of a header, with empty cells. */
function paddedTitle(first: CsvRecord | undefined, second: CsvRecord | undefined): string | undefined {
  const [upper = [], lower = []] = [first, second].map((record) =>
    record && 'cells' in record ? record.cells : [],
  );
  const gaps = upper.slice(1).filter((cell) => !cell.trim()).length;
  const isHeaderBelow = lower.length === upper.length && lower.every((cell) => /\p{L}/u.test(cell));
  return gaps > 0 && gaps * 2 >= upper.length && isHeaderBelow
    ? 'The first line is mostly empty, and the second looks like the header.'
    : undefined;
}

function trial(head: string, delimiter: string) {
  const records: CsvRecord[] = [];
  for (const record of new CsvSplitter(delimiter).split(head, true)) {
    if (isBlank(record) || (record.line === 1 && SEPARATOR_LINE.test(head))) continue;
    if (records.push(record) === SAMPLE_RECORDS) break;
  }
  const widths = records.map((record) => ('cells' in record ? record.cells.length : 0));
  const [width = 0, ...rest] = widths;
  const share = (test: (cells: number) => boolean) => rest.filter(test).length / Math.max(1, rest.length);
  return {
    delimiter,
    header: records[0],
    next: records[1],
    width,
    agreement: share((cells) => cells === width),
    splitShare: share((cells) => cells > 1),
  };
}
