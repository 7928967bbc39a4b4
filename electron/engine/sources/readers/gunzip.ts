import { pipeline } from 'node:stream';
import { createGunzip, type Gunzip } from 'node:zlib';
import { readChunks, writeScratch } from './bytes.ts';
import { SAVE_AGAIN, unreadable } from './failure.ts';
import type { ReadContext } from './part.ts';

// Real exports shrink 5 to 50 times. Small ones may do better, and cost little whatever they hold.
const MAX_EXPANSION = 300;
const FREE_BYTES = 128 << 20;

/** Unpacked here, because DuckDB takes some cut archives for complete ones. */
export async function gunzip(path: string, context: ReadContext): Promise<string> {
  const unpacked = createGunzip({ chunkSize: 1 << 18 });
  // A failure on either side reaches the reader of `unpacked`.
  pipeline(readChunks(path, context.session.signal), unpacked, () => undefined);
  try {
    return await writeScratch(withinLimit(unpacked), context);
  } catch (error) {
    if (!(error instanceof Error && 'code' in error && String(error.code).startsWith('Z_'))) throw error;
    throw unreadable(`The gzip archive is cut short or damaged: ${error.message}.`, SAVE_AGAIN);
  }
}

async function* withinLimit(unpacked: Gunzip): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of unpacked as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > FREE_BYTES && size > MAX_EXPANSION * unpacked.bytesWritten) {
      throw unreadable(
        `The gzip archive expands to more than ${MAX_EXPANSION} times its size, which is the limit.`,
        'If you trust it, unpack it yourself and load the result.',
      );
    }
    yield chunk;
  }
}
