import { pipeline } from 'node:stream/promises';
import { systemCode } from '../../engine/errors.ts';

/** Streams to stdout, and stops quietly if the reader goes away. */
export async function print(text: AsyncIterable<string>, signal?: AbortSignal): Promise<void> {
  await pipeline(text, process.stdout, { signal, end: false }).catch((error: unknown) => {
    if (systemCode(error) !== 'EPIPE') throw error;
  });
}
