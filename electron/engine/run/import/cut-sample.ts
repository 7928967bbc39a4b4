import { createReadStream } from 'node:fs';
import { stat, writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { exactPath, literal } from '../../compute/sql.ts';
import { readHead, scratchPath } from '../../sources/readers/bytes.ts';
import type { ReadContext } from '../../sources/readers/part.ts';

const SAMPLE_BYTES = 2 << 20;
const SAMPLE_ROWS = 20_000;

/** Workbooks, which cannot be read in part. */
const WHOLE_ONLY = ['504b0304', 'd0cf11e0'];

/** A file that holds the first records of a large one. Nothing, if the file is small or cannot be cut. */
export async function cutSample(path: string, context: ReadContext): Promise<string | undefined> {
  if ((await stat(path)).size <= SAMPLE_BYTES) return undefined;
  const head = await readHead(path);
  if (WHOLE_ONLY.includes(head.toString('hex', 0, 4))) return undefined;
  // The ending helps to tell the format.
  const sample = `${scratchPath(context)}${/\.\w+$/.exec(basename(path).replace(/\.gz(ip)?$/i, ''))?.[0] ?? ''}`;
  if (head.toString('latin1', 0, 4) === 'PAR1') {
    const rows = `SELECT * FROM read_parquet(${literal(exactPath(path))}, hive_partitioning = false) LIMIT ${SAMPLE_ROWS}`;
    return context.session.run(`COPY (${rows}) TO ${literal(sample)} (FORMAT parquet)`).then(
      () => sample,
      () => undefined, // The reader says better what is wrong with it.
    );
  }
  const lines = wholeLines(await firstBytes(path, head[0] === 0x1f && head[1] === 0x8b));
  if (lines.length === 0) return undefined;
  await writeFile(sample, lines);
  return sample;
}

async function firstBytes(path: string, isGzip: boolean): Promise<Buffer> {
  const raw = createReadStream(path);
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    const stream = isGzip ? pipeline(raw, createGunzip(), () => undefined) : raw;
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      if ((size += chunk.length) >= SAMPLE_BYTES) break;
    }
  } catch {
    return Buffer.alloc(0); // As above.
  }
  return Buffer.concat(chunks);
}

/** Up to the last line end, and if possible one that is outside quotes. */
function wholeLines(bytes: Buffer): Buffer {
  const start = bytes.subarray(0, 64);
  const isWide = start.includes(0);
  const isBigEndian = isWide && start.indexOf(0) % 2 === 0;
  const width = isWide ? 2 : 1;
  let [last, lastUnquoted, isQuoted] = [0, 0, false];
  for (let end = width; end <= bytes.length; end += width) {
    const unit = isBigEndian ? bytes.readUInt16BE(end - 2) : bytes.readUIntLE(end - width, width);
    if (unit === 0x22) isQuoted = !isQuoted;
    if (unit !== 0x0a && unit !== 0x0d) continue;
    last = end;
    if (!isQuoted) lastUnquoted = end;
  }
  return bytes.subarray(0, lastUnquoted > bytes.length / 2 ? lastUnquoted : last);
}
