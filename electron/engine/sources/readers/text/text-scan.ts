import { isAscii, isUtf8 } from 'node:buffer';
import { readAhead } from '../bytes.ts';
import { unreadable } from '../failure.ts';

/** What one pass over the bytes of a text shows. DuckDB misreads or refuses the irregular cases. */
export interface TextFacts {
  /** `mixed` also when a quoted cell holds another line end than the file's. */
  lineEnd: '\n' | '\r\n' | '\r' | 'mixed';
  /** The first line that is not UTF-8, other than by ending in the middle of a character. */
  invalidLine?: number;
  /** The first lines that are not UTF-8, from which to guess the code page. */
  foreign: Uint8Array;
  /** The first line that is over the size limit. */
  longLine?: number;
  /** The last whole lines. */
  tail: string;
  /** Whether a line ends in the middle of a character, as one does that was cut short. */
  hasCutCharacter: boolean;
  /** Whether a fair share of the lines beyond ASCII are valid UTF-8, which those of a legacy code page hardly ever are. */
  provesUtf8: boolean;
  hasLineSentinel: boolean;
  /** The last byte that is not white space. */
  lastCharacter: string;
}

export const MAX_RECORD_BYTES = 16 << 20;

/** A character that JSON never holds unescaped. As a CSV delimiter, it makes each line one cell. */
export const LINE_SENTINEL = '\x01';

const [LF, CR] = [0x0a, 0x0d];
const SAMPLE_BYTES = 1 << 15;

export async function scanText(path: string, signal: AbortSignal | undefined): Promise<TextFacts> {
  const facts: Omit<TextFacts, 'lineEnd' | 'tail' | 'provesUtf8'> = {
    hasCutCharacter: false,
    hasLineSentinel: false,
    lastCharacter: '',
    foreign: Buffer.alloc(0),
  };
  const ends = new Set<'\n' | '\r\n' | '\r'>();
  let [lines, lineBytes, size, validLines, foreignLines] = [0, 0, 0, 0, 0];
  let tail: Buffer = Buffer.alloc(0);
  for await (const block of readBlocks(path, signal)) {
    const count = countLineEnds(block, ends);
    if (isUtf8(block)) validLines += isAscii(block) ? 0 : count + 1;
    else {
      for (const [index, text] of block
        .toString('latin1')
        .split(/\r\n|\r|\n/)
        .entries()) {
        if (!/[\x80-\xff]/.test(text)) continue;
        const line = Buffer.from(text, 'latin1');
        if (isUtf8(line)) {
          validLines++;
          continue;
        }
        if (isUtf8(line.subarray(0, wholeCharacters(line)))) facts.hasCutCharacter = true;
        else facts.invalidLine ??= lines + index + 1;
        foreignLines++;
        const from = Math.max(0, text.search(/[\x80-\xff]/) - 40);
        if (facts.foreign.length < SAMPLE_BYTES)
          facts.foreign = Buffer.concat([
            facts.foreign,
            line.subarray(from, from + SAMPLE_BYTES),
            Buffer.of(LF),
          ]);
      }
      if (facts.invalidLine && facts.foreign.length >= SAMPLE_BYTES) break;
    }
    const firstEnd = count > 0 ? block.findIndex((byte) => byte === LF || byte === CR) : block.length;
    if (lineBytes + firstEnd > MAX_RECORD_BYTES) facts.longLine ??= lines + 1;
    lineBytes =
      count > 0
        ? block.length - 1 - block.findLastIndex((byte) => byte === LF || byte === CR)
        : lineBytes + block.length;
    lines += count;
    size += block.length;
    tail = Buffer.concat([tail, block.subarray(-SAMPLE_BYTES)]).subarray(-SAMPLE_BYTES);
    facts.hasLineSentinel ||= block.includes(LINE_SENTINEL);
    const last = block.findLast((byte) => byte > 0x20);
    if (last) facts.lastCharacter = String.fromCharCode(last);
  }
  const [only = '\n'] = ends;
  return {
    ...facts,
    lineEnd: ends.size > 1 ? 'mixed' : only,
    provesUtf8: validLines > 0 && validLines * 3 >= foreignLines,
    tail: size > tail.length ? tail.toString().replace(/^[^\r\n]*/, '') : tail.toString(),
  };
}

/** The file in pieces that split neither a character nor a CR LF. Each is overwritten by the next. */
export async function* readBlocks(path: string, signal: AbortSignal | undefined): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of readAhead(path, signal)) {
    const block = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const end = block.at(-1) === CR ? block.length - 1 : wholeCharacters(block);
    rest = Buffer.from(block.subarray(end));
    yield block.subarray(0, end);
  }
  yield rest;
}

export function recordTooLong(line: number): Error {
  return unreadable('A line is over the size limit of 16 MB.', 'Check the format of the file.', line);
}

/** The length of `bytes` without an unfinished last character. */
export function wholeCharacters(bytes: Buffer): number {
  for (let back = 1; back <= 3; back++) {
    const byte = bytes.at(-back) ?? 0;
    if (byte < 0x80) break;
    if (byte < 0xc0) continue;
    const length = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2;
    return back < length ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

function countLineEnds(block: Buffer, seen: Set<string>): number {
  let count = 0;
  for (let at = block.indexOf(LF); at >= 0; at = block.indexOf(LF, at + 1)) {
    seen.add(block[at - 1] === CR ? '\r\n' : '\n');
    count++;
  }
  for (let at = block.indexOf(CR); at >= 0; at = block.indexOf(CR, at + 1)) {
    if (block[at + 1] === LF) continue;
    seen.add('\r');
    count++;
  }
  return count;
}
