import { createHash, randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { throwIfCancelled } from '../../errors.ts';
import type { ReadContext } from './part.ts';

export const CHUNK_BYTES = 1 << 20;

/**
 * The file as long as it was when opened, so that reading one that keeps growing comes to an end.
 * With `into`, each chunk overwrites the last (in that buffer, if it is one), which is quicker than fresh memory.
 */
export async function* readChunks(
  path: string,
  signal: AbortSignal | undefined,
  into?: Buffer | 'reuse',
): AsyncGenerator<Buffer> {
  const handle = await open(path);
  try {
    const { size } = await handle.stat();
    const reused = into === 'reuse' ? Buffer.allocUnsafe(Math.min(size, CHUNK_BYTES)) : into;
    for (let left = size; left > 0;) {
      throwIfCancelled(signal);
      const buffer = reused?.subarray(0, left) ?? Buffer.allocUnsafe(Math.min(left, CHUNK_BYTES));
      const { bytesRead } = await handle.read(buffer);
      if (bytesRead === 0) return;
      left -= bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await handle.close();
  }
}

export async function readHead(path: string): Promise<Buffer> {
  for await (const chunk of readChunks(path, undefined)) return chunk;
  return Buffer.alloc(0);
}

/** SHA-256, in hex. */
export async function digest(path: string, signal: AbortSignal | undefined): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of readChunks(path, signal, 'reuse')) hash.update(chunk);
  return hash.digest('hex');
}

export async function totalBytes(paths: readonly string[]): Promise<number> {
  const sizes = await Promise.all(paths.map(async (path) => (await stat(path)).size));
  return sizes.reduce((sum, size) => sum + size, 0);
}

export function scratchPath({ scratchDirectory }: Pick<ReadContext, 'scratchDirectory'>): string {
  return join(scratchDirectory, randomUUID());
}

export async function writeScratch(
  chunks: AsyncIterable<Buffer | string>,
  context: ReadContext,
): Promise<string> {
  const path = scratchPath(context);
  await pipeline(chunks, createWriteStream(path), { signal: context.session.signal });
  return path;
}
