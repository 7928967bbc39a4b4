import { isUtf8 } from 'node:buffer';
import { type Problem, TarnError } from '../../../errors.ts';
import { readChunks, readHead, totalBytes, writeScratch } from '../bytes.ts';
import { guessCodePage } from './code-page.ts';
import { unsupportedKind } from '../detect-format.ts';
import { SAVE_AGAIN, unreadable } from '../failure.ts';
import type { ReadContext } from '../part.ts';
import { passPool } from '../threads/pass-pool.ts';
import type { TextFacts } from './text-scan.ts';

/** Text in UTF-8 with no byte-order mark: the user's own file when it is that already, or else a copy. */
export interface TextFile extends TextFacts {
  path: string;
  /** The start of the text, for detecting its format. */
  head: string;
  isHeadWhole: boolean;
  encoding: string;
  notes: Problem[];
}

export const HEAD_BYTES = 1 << 18;

const BYTE_ORDER_MARKS: [hex: string, encoding: string][] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

export async function openText(
  path: string,
  head: Buffer,
  fallbackEncoding: string | undefined,
  context: ReadContext,
): Promise<TextFile> {
  const declared = unicodeEncoding(head);
  if (!declared && isBinary(head) && !/^u(tf|cs)-?(16|32|2)/i.test(fallbackEncoding ?? '')) {
    throw unsupportedKind('binary data of an unknown kind');
  }
  let text = await inspect(
    declared ? await transcode(path, declared, context) : path,
    declared ?? 'utf-8',
    context,
  );
  // In a legacy code page, an accented letter at the end of a line looks just like a cut character. No JSON line ends so.
  const isForeign =
    text.invalidLine ?? (text.hasCutCharacter && !text.provesUtf8 && !/^\s*[[{]/.test(text.head));
  if (!declared && isForeign && (fallbackEncoding || !text.provesUtf8))
    text = await openLegacy(text, fallbackEncoding, context);
  if (text.invalidLine) {
    throw unreadable(
      'The text is UTF-8, but this line is not valid UTF-8.',
      'Correct the line, or name the encoding of the whole file with `files.encoding`.',
      text.invalidLine,
    );
  }
  if (!text.lastCharacter) throw unreadable('The file is empty.', SAVE_AGAIN);
  return text;
}

async function openLegacy(raw: TextFile, given: string | undefined, context: ReadContext): Promise<TextFile> {
  const read = async (encoding: string) =>
    inspect(await transcode(raw.path, encoding, context), encoding, context);
  const line = raw.invalidLine;
  if (given) {
    const mixed = {
      line,
      message: `The file is read as ${given}, though other lines than this look like UTF-8.`,
      hint: 'Check its accented letters.',
    };
    return { ...(await read(given)), notes: raw.provesUtf8 ? [mixed] : [] };
  }
  const { encoding, example } = await guessCodePage(Buffer.from(raw.foreign));
  const guess = {
    line,
    message: `The text is not UTF-8. It is read as ${encoding}, which gives ${JSON.stringify(example)}.`,
    hint: `Set \`files.encoding\` to ${encoding} to confirm that, or to another encoding.`,
  };
  return { ...(await read(encoding)), notes: [guess] };
}

async function inspect(path: string, encoding: string, { session }: ReadContext): Promise<TextFile> {
  const bytes = await readHead(path);
  const head = bytes.toString('utf8', 0, HEAD_BYTES);
  return {
    path,
    head,
    isHeadWhole: bytes.length <= HEAD_BYTES,
    encoding,
    notes: [],
    ...(await passPool.run('scanText', path, await totalBytes([path]), session.signal)),
  };
}

/** What a byte-order mark declares, or UTF-16 when every other byte is zero. */
export function unicodeEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  const sample = head.subarray(0, 1024);
  const zeros = (parity: number) => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const isSide = (parity: number) =>
    zeros(parity) > sample.length / 5 && zeros(1 - parity) < sample.length / 50;
  if (isSide(1)) return 'utf-16le';
  return isSide(0) ? 'utf-16be' : undefined;
}

export function isBinary(head: Buffer): boolean {
  const sample = head.subarray(0, 4096);
  const controls = sample.filter((byte) => byte < 9 || (byte > 13 && byte < 26));
  // Control characters in valid text are more likely a delimiter, or the zeros that a crash left in a log.
  const isText = isUtf8(sample) && sample.includes(0x0a);
  return !isText && controls.length > Math.max(1, sample.length / 50);
}

async function transcode(path: string, encoding: string, context: ReadContext): Promise<string> {
  const chunks = readChunks(path, context.session.signal);
  return writeScratch(encoding === 'utf-8' ? withoutMark(chunks) : decode(chunks, encoding), context);
}

async function* withoutMark(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let skip = 3;
  for await (const chunk of chunks) {
    yield chunk.subarray(skip);
    skip = 0;
  }
}

async function* decode(chunks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<string> {
  const { default: iconv } = await import('iconv-lite');
  const unknown = new TarnError('usage', `"${encoding}" is not a known encoding.`, {
    hint: 'Set `files.encoding` to a name such as windows-1252, iso-8859-15 or shift_jis.',
  });
  if (!iconv.encodingExists(encoding)) throw unknown;
  const decoder = iconv.getDecoder(encoding);
  // Decoders put U+FFFD for bytes that mean nothing, and pass half a surrogate pair through.
  const damage = /^utf-(16|32)/.test(encoding) ? /\p{Surrogate}/u : /\uFFFD|\p{Surrogate}/u;
  const checked = (text: string) => {
    if (!damage.test(text)) return text;
    throw unreadable(
      `The text is not valid ${encoding}.`,
      'Name its encoding with `files.encoding`, or save it as UTF-8.',
    );
  };
  for await (const chunk of chunks) yield checked(decoder.write(chunk));
  yield checked(decoder.end() ?? '');
}
