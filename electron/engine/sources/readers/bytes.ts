import { createHash, randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { throwIfCancelled } from '../../errors.ts';
import type { ReadContext } from './part.ts';

export const CHUNK_BYTES = 1 << 20;

/** `end` is excluded. */
export interface ByteRange {
  start: number;
  end: number;
}

/**
 * The file as long as it was when opened, so that reading one that keeps growing comes to an end.
 * With `into`, each chunk overwrites the last in that buffer.
 */
export function readChunks(path: string, signal: AbortSignal | undefined, into?: Buffer, range?: ByteRange) {
  const room = (left: number) => into?.subarray(0, left) ?? Buffer.allocUnsafe(Math.min(left, CHUNK_BYTES));
  return chunksOf(path, signal, room, range);
}

/** Like `readChunks`, but each chunk is read while the last is in use, and is good only until the next is asked for. */
export async function* readAhead(path: string, signal: AbortSignal | undefined): AsyncGenerator<Buffer> {
  const buffers: Buffer[] = [];
  let turn = 0;
  const room = (left: number) =>
    (buffers[turn++ % 2] ??= Buffer.allocUnsafe(Math.min(left, CHUNK_BYTES))).subarray(0, left);
  const chunks = chunksOf(path, signal, room);
  try {
    for (let chunk = await chunks.next(); !chunk.done;) {
      const next = chunks.next();
      // A failure is thrown where the chunk is awaited.
      next.catch(() => undefined);
      yield chunk.value;
      chunk = await next;
    }
  } finally {
    await chunks.return(undefined);
  }
}

/** `room` gives the buffer for each read, of at most the bytes that are left. */
async function* chunksOf(
  path: string,
  signal: AbortSignal | undefined,
  room: (left: number) => Buffer,
  range?: ByteRange,
): AsyncGenerator<Buffer> {
  const handle = await open(path);
  try {
    const { start, end } = range ?? { start: 0, end: (await handle.stat()).size };
    for (let position = start; position < end;) {
      throwIfCancelled(signal);
      const buffer = room(end - position);
      const { bytesRead } = await handle.read(buffer, 0, buffer.length, position);
      if (bytesRead === 0) return;
      position += bytesRead;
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
  for await (const chunk of readAhead(path, signal)) hash.update(chunk);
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
