import { type ByteRange, readChunks, totalBytes } from '../bytes.ts';

/** Whole lines of the file with this index. */
export interface Stretch extends ByteRange {
  file: number;
  path: string;
}

/** One thread's task: a few small files, or a stretch of a large one. */
export interface Portion {
  stretches: Stretch[];
  bytes: number;
}

const LF = 0x0a;

/** Deals out the lines of the files, in their order, into portions of about this many bytes or a little more. */
export async function portionsOf(
  paths: readonly string[],
  bytes: number,
  signal: AbortSignal | undefined,
): Promise<Portion[]> {
  const sizes = await Promise.all(paths.map((path) => totalBytes([path])));
  const portions: Portion[] = [];
  let unfilled: Portion | undefined;
  for (const [file, path] of paths.entries()) {
    const size = sizes[file] ?? 0;
    if (size < bytes) {
      if (!unfilled || unfilled.bytes >= bytes) portions.push((unfilled = { stretches: [], bytes: 0 }));
      unfilled.stretches.push({ file, path, start: 0, end: size });
      unfilled.bytes += size;
      continue;
    }
    unfilled = undefined;
    const count = Math.floor(size / bytes);
    for (let cut = 1, start = 0; start < size; cut++) {
      const from = Math.max(start, Math.ceil((cut * size) / count));
      const end = await lineEnd(path, { start: from, end: size }, signal);
      portions.push({ stretches: [{ file, path, start, end }], bytes: end - start });
      start = end;
    }
  }
  return portions;
}

/** Just past the first line end in the range, or the end of the range. */
async function lineEnd(path: string, range: ByteRange, signal: AbortSignal | undefined): Promise<number> {
  let position = range.start;
  for await (const chunk of readChunks(path, signal, Buffer.allocUnsafe(1 << 16), range)) {
    const at = chunk.indexOf(LF);
    if (at >= 0) return position + at + 1;
    position += chunk.length;
  }
  return range.end;
}
