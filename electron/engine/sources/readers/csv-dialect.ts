import { type CsvRecord, CsvSplitter, isBlank } from './csv-records.ts';

export interface Dialect {
  delimiter: string;
  /** The first record that is not blank. */
  header: CsvRecord | undefined;
  /** Whether the header has several cells, and most of the sampled records have as many. */
  isTabular: boolean;
  /** Whether the header is one cell while most records are several, as when a title comes first. */
  isHeaderNarrow: boolean;
}

// On a tie the earlier one wins: a comma is the likeliest to be mere punctuation.
const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE_RECORDS = 50;

/** The delimiter that splits the header, and most of the records after it into as many cells. */
export function detectDelimiter(head: string, given: string | undefined): Dialect {
  const trials = (given ? [given] : DELIMITERS).map((delimiter) => trial(head, delimiter));
  const [best] = trials
    .filter(({ width }) => width > 1)
    .sort((a, b) => b.agreement - a.agreement || b.width - a.width);
  const { delimiter, header, agreement } = best ?? trial(head, given ?? ',');
  return {
    delimiter,
    header,
    isTabular: best !== undefined && agreement > 0.5,
    isHeaderNarrow: !best && trials.some(({ splitShare }) => splitShare > 0.5),
  };
}

function trial(head: string, delimiter: string) {
  const records: CsvRecord[] = [];
  for (const record of new CsvSplitter(delimiter).split(head, true)) {
    if (!isBlank(record) && records.push(record) === SAMPLE_RECORDS) break;
  }
  const widths = records.map((record) => ('cells' in record ? record.cells.length : 0));
  const [width = 0, ...rest] = widths;
  const share = (test: (cells: number) => boolean) => rest.filter(test).length / Math.max(1, rest.length);
  return {
    delimiter,
    header: records[0],
    width,
    agreement: share((cells) => cells === width),
    splitShare: share((cells) => cells > 1),
  };
}
