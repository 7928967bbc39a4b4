import { isUtf8 } from 'node:buffer';
import { constants, gunzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { readHead } from '../readers/bytes.ts';
import { isMarkupWorkbook, mayBeWorkbook } from '../readers/spreadsheet/recognise.ts';
import { topText } from '../readers/spreadsheet/top-text.ts';

const TOP_BYTES = 8192;
const TOP_LINES = 20;

/** The text in which a `content` rule looks. */
export async function topOfFile(path: string, signal: AbortSignal | undefined): Promise<string> {
  const head = await readHead(path);
  if (mayBeWorkbook(head) || isMarkupWorkbook(head.toString('latin1'), /\.xlsx?$/i.test(path)))
    return topText(path, signal);
  return decode(unpack(head.subarray(0, TOP_BYTES)))
    .split(/\r\n?|\n/, TOP_LINES)
    .join('\n');
}

function unpack(head: Buffer): Buffer {
  if (head[0] !== 0x1f || head[1] !== 0x8b) return head;
  try {
    return gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH }).subarray(0, TOP_BYTES);
  } catch {
    return Buffer.alloc(0); // A damaged archive has no text to match.
  }
}

function decode(bytes: Buffer): string {
  const isWide = /^(fffe|feff|00..00|..00..00)/.test(bytes.toString('hex', 0, 4));
  if (isWide) return iconv.decode(bytes, 'utf-16');
  // The cut may fall inside a character.
  const cuts = bytes.length < TOP_BYTES ? [0] : [0, 1, 2, 3];
  const isUnicode = cuts.some((cut) => isUtf8(bytes.subarray(0, bytes.length - cut)));
  return iconv.decode(bytes, isUnicode ? 'utf-8' : 'windows-1252');
}
