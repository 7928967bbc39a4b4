import { MAX_RECORD_BYTES, recordTooLong } from '../text/text-scan.ts';

export type CsvRecord = { line: number; raw: string } & ({ cells: string[] } | { fault: string });

type Parsed = { end: number } & ({ cells: string[] } | { fault: string });

export const CSV_FAULTS = {
  unclosed: 'A quote is never closed',
  overrun: 'A quoted cell does not end at its quote',
  units: 'A row of units below the header (set files.header_rows to 1 if it is data)',
  header: 'The header again',
  footer: 'A total or a note below the table',
  /** The number that were found follows. */
  width: (width: number) => `Expected ${width} ${width === 1 ? 'cell' : 'cells'}, found `,
};

const LINE_END = /\r\n|\r|\n/g;

/**
 * Splits text into CSV records as it arrives. A broken quote costs only the line on which its record starts:
 * parsing resumes on the next one, where DuckDB would swallow everything up to the next quote.
 */
export class CsvSplitter {
  private text = '';
  private line = 1;
  private readonly cellEnd: RegExp;

  constructor(private readonly delimiter: string) {
    this.cellEnd = new RegExp(`[\\r\\n\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}]`, 'g');
  }

  /** The records that `more` completes. A piece must not end between a CR and its LF. */
  *split(more: string, isLast: boolean): Generator<CsvRecord> {
    this.text += more;
    let start = 0;
    while (start < this.text.length) {
      const isOverLimit = this.text.length - start > MAX_RECORD_BYTES;
      const parsed = this.parse(start, isLast, isOverLimit);
      if (!parsed && isOverLimit) throw recordTooLong(this.line);
      if (!parsed) break;
      const { end, ...outcome } = parsed;
      const raw = this.text.slice(start, end);
      const record = { line: this.line, raw, ...outcome };
      this.line += 1 + (raw.match(LINE_END)?.length ?? 0);
      start = end + (this.text.startsWith('\r\n', end) ? 2 : 1);
      yield record;
    }
    this.text = this.text.slice(start);
  }

  /** The record at `start`, or nothing if more text is needed to tell. */
  private parse(start: number, isLast: boolean, isOverLimit: boolean): Parsed | undefined {
    const { text, delimiter } = this;
    const find = (pattern: RegExp, from: number) => {
      pattern.lastIndex = from;
      return pattern.exec(text)?.index ?? (isLast ? text.length : undefined);
    };
    const broken = (fault: string) => {
      const end = find(LINE_END, start);
      return end === undefined ? undefined : { end, fault };
    };
    const cells: string[] = [];
    for (let at = start; ;) {
      // As in DuckDB, one space may come before an opening quote.
      const open = text[at] === ' ' && delimiter !== ' ' ? at + 1 : at;
      const close = text[open] === '"' ? closingQuote(text, open) : undefined;
      if (close === -1) return isLast || isOverLimit ? broken(CSV_FAULTS.unclosed) : undefined;
      const end = find(this.cellEnd, close ?? at);
      if (end === undefined) return undefined;
      if (close === undefined) cells.push(text.slice(at, end));
      else if (/[^ ]/.test(text.slice(close + 1, end))) return broken(CSV_FAULTS.overrun);
      else cells.push(text.slice(open + 1, close).replaceAll('""', '"'));
      if (text[end] !== delimiter) return { end, cells };
      at = end + 1;
    }
  }
}

function closingQuote(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

/** A line with nothing on it, or nothing but delimiters and spaces, is not a record. */
export function isBlank(record: CsvRecord): boolean {
  return 'cells' in record && record.cells.every((cell) => /^[ \t]*$/.test(cell));
}
