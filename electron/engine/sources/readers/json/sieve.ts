import { appendFile, open, writeFile } from 'node:fs/promises';
import { CHUNK_BYTES, readChunks, scratchPath } from '../bytes.ts';
import type { Counts } from '../part.ts';
import { FamiliarRecords } from './familiar.ts';
import type { Stretch } from './portions.ts';

export interface SiftRequest {
  stretches: Stretch[];
  scratchDirectory: string;
}

/** Lines and ordinals count from the start of each stretch. */
export interface Sifted {
  /** JSON Lines of `f` (the file), `n` (the ordinal) and `r`, for each line that JavaScript takes for an object. */
  records: string;
  /** JSON Lines of `file`, `line`, `ordinal`, `text` and `is_record`, for each line that was not familiar. */
  strangers: string;
  counts: Map<number, Counts>;
  /** How many line ends the last stretch has. */
  lineEnds: number;
}

export const MAX_SIFTED_LINE = 1 << 18;

/** Sifting stops paying once more than this many lines, and this share of them, have had to be parsed. */
const FREE_STRANGERS = 1000;
const MAX_STRANGER_SHARE = 0.2;

/** A string of this size is made in V8's nursery, where a larger one would cost fresh pages. */
const WINDOW_BYTES = 1 << 16;

// All in one buffer, since `copyWithin` is the one way to move bytes that allocates nothing.
const OUTPUT_BYTES = CHUNK_BYTES + 2 * MAX_SIFTED_LINE;
const TAG_AT = 2 * OUTPUT_BYTES;
const INPUT_AT = TAG_AT + 64 + MAX_SIFTED_LINE;

const [LF, CR, ZERO, CLOSING_BRACE] = [0x0a, 0x0d, 0x30, 0x7d];
const AFTER_ORDINAL = ',"r":';

class NotWorthSifting extends Error {}

/**
 * Copies the records of UTF-8 files with their positions, which DuckDB's JSON reader cannot tell, and without the
 * bad lines, which it cannot report. It gives nothing for files whose records have too little in common.
 */
export async function siftLines(
  { stretches, scratchDirectory }: SiftRequest,
  signal: AbortSignal | undefined,
): Promise<Sifted | undefined> {
  const scratch = () => scratchPath({ scratchDirectory });
  const sifted: Sifted = { records: scratch(), strangers: scratch(), counts: new Map(), lineEnds: 0 };
  await writeFile(sifted.strangers, '');
  const sieve = new Sieve();
  const records = await open(sifted.records, 'w');
  let writing: Promise<unknown> = Promise.resolve();
  const flush = async () => {
    await writing;
    const strangers = sieve.takeStrangers();
    writing = records
      .writeFile(sieve.takeRecords())
      .then(() => (strangers ? appendFile(sifted.strangers, strangers) : undefined));
    // A failure is thrown where the write is next awaited.
    writing.catch(() => undefined);
  };
  try {
    for (const { file, path, ...range } of stretches) {
      sifted.counts.set(file, sieve.startFile(file));
      for await (const chunk of readChunks(path, signal, sieve.input, range)) {
        sieve.accept(chunk.length);
        while (!sieve.sift()) await flush();
      }
      sifted.lineEnds = sieve.line;
      sieve.endFile();
      while (!sieve.sift()) await flush();
    }
    await flush();
    await writing;
    return sifted;
  } catch (error) {
    if (error instanceof NotWorthSifting) return undefined;
    throw error;
  } finally {
    await writing.catch(() => undefined);
    await records.close();
  }
}

class Sieve {
  private readonly bytes = Buffer.allocUnsafe(INPUT_AT + CHUNK_BYTES);
  readonly input = this.bytes.subarray(INPUT_AT);
  private readonly familiar = new FamiliarRecords();
  /** The input that is still to be sifted. */
  private start = INPUT_AT;
  private end = INPUT_AT;
  /** One of two regions fills while the other is written. */
  private outputStart = 0;
  private outputEnd = 0;
  private tagEnd = TAG_AT;
  private strangers = '';
  private strangerAllowance = FREE_STRANGERS;
  private file = 0;
  line = 0;
  private counts: Counts = { loaded: 0, rejected: 0 };

  startFile(file: number): Counts {
    [this.file, this.line, this.counts] = [file, 0, { loaded: 0, rejected: 0 }];
    this.tagEnd = TAG_AT + this.bytes.write(`{"f":${file},"n":${' '.repeat(11)}${AFTER_ORDINAL}`, TAG_AT);
    return this.counts;
  }

  /** Takes up bytes that were read into `input`. */
  accept(length: number): void {
    this.end = INPUT_AT + length;
  }

  endFile(): void {
    this.input[0] = LF;
    this.accept(1);
  }

  /** True once `input` can be filled again, and false if the output must be taken first. */
  sift(): boolean {
    const { bytes } = this;
    for (let size = WINDOW_BYTES; ;) {
      const windowEnd = Math.min(this.end, this.start + size);
      const window = bytes.toString('latin1', this.start, windowEnd);
      let at = 0;
      for (let end = window.indexOf('\n'); end >= 0; end = window.indexOf('\n', at)) {
        if (this.outputEnd - this.outputStart + this.strangers.length > CHUNK_BYTES) {
          this.start += at;
          return false;
        }
        this.siftLine(window, at, end > at && bytes[this.start + end - 1] === CR ? end - 1 : end);
        at = end + 1;
      }
      this.start += at;
      if (at === 0 && window.length === MAX_SIFTED_LINE) throw new NotWorthSifting();
      if (windowEnd === this.end) break;
      size = at === 0 ? MAX_SIFTED_LINE : WINDOW_BYTES;
    }
    // The unfinished line goes just ahead of the next input.
    const rest = this.end - this.start;
    bytes.copyWithin(INPUT_AT - rest, this.start, this.end);
    this.start = INPUT_AT - rest;
    return true;
  }

  takeRecords(): Buffer {
    const output = this.bytes.subarray(this.outputStart, this.outputEnd);
    this.outputStart = this.outputEnd = OUTPUT_BYTES - this.outputStart;
    return output;
  }

  takeStrangers(): string {
    const { strangers } = this;
    this.strangers = '';
    return strangers;
  }

  private siftLine(window: string, from: number, to: number): void {
    this.line++;
    this.strangerAllowance += MAX_STRANGER_SHARE;
    if (this.familiar.has(window, from, to)) return this.copy(this.start + from, this.start + to);

    const isSpace = (at: number) => window[at] === ' ' || window[at] === '\t';
    let [first, last] = [from, to];
    while (first < last && isSpace(first)) first++;
    while (first < last && isSpace(last - 1)) last--;
    if (first === last) return;
    const text = this.bytes.toString('utf8', this.start + first, this.start + last);
    // A lone CR is a line end.
    if (--this.strangerAllowance < 0 || text.includes('\r')) throw new NotWorthSifting();
    const isRecord = isObject(text);
    if (isRecord) {
      this.familiar.learn(text);
      this.copy(this.start + first, this.start + last);
    } else this.counts.rejected++;
    const { file, line, counts } = this;
    const ordinal = counts.loaded + counts.rejected;
    this.strangers += `${JSON.stringify({ file, line, ordinal, text, is_record: isRecord })}\n`;
  }

  private copy(from: number, to: number): void {
    const { bytes, counts, tagEnd } = this;
    let digit = tagEnd - AFTER_ORDINAL.length;
    for (let rest = ++counts.loaded + counts.rejected; rest > 0; rest = Math.floor(rest / 10)) {
      bytes[--digit] = ZERO + (rest % 10);
    }
    bytes.copyWithin(this.outputEnd, TAG_AT, tagEnd);
    const recordAt = this.outputEnd + tagEnd - TAG_AT;
    bytes.copyWithin(recordAt, from, to);
    const end = recordAt + to - from;
    bytes[end] = CLOSING_BRACE;
    bytes[end + 1] = LF;
    this.outputEnd = end + 2;
  }
}

function isObject(text: string): boolean {
  if (!text.startsWith('{') || !text.endsWith('}')) return false;
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
