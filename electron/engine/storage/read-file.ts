import { close, fstat, open, read, readFile, type Stats } from 'node:fs';
import { promisify } from 'node:util';

// A run reads hundreds of small files, and the handles of node:fs/promises cost more than the reading does.

const openFile = promisify(open);
const statFile = promisify(fstat);
const readPart = promisify(read);
const closeFile = promisify(close);

export const readBytes: (path: string) => Promise<Buffer> = promisify(readFile);

/** A file that is replaced and never written to, with the details of the very file that was read. */
export async function readWithStats(path: string): Promise<{ stats: Stats; content: Buffer }> {
  const descriptor = await openFile(path, 'r');
  try {
    const stats = await statFile(descriptor);
    const content = Buffer.allocUnsafe(stats.size);
    let length = 0;
    while (length < content.length) {
      const { bytesRead } = await readPart(descriptor, content, length, content.length - length, length);
      if (bytesRead === 0) break;
      length += bytesRead;
    }
    return { stats, content: content.subarray(0, length) };
  } finally {
    await closeFile(descriptor);
  }
}
