// Reads the bitmaps in Delta's deletion vectors. https://github.com/RoaringBitmap/RoaringFormatSpec

const PORTABLE_MAGIC = 1681511377;
const WITHOUT_RUNS = 12346;
const WITH_RUNS = 12347;
const LARGEST_ARRAY = 4096;
const CONTAINER_SPAN = 2 ** 16;

class Cursor {
  private position = 0;

  constructor(private readonly bytes: Buffer) {}

  take(length: number): Buffer {
    if (this.position + length > this.bytes.length) throw new Error('it is cut short');
    return this.bytes.subarray(this.position, (this.position += length));
  }

  unsigned(length: 2 | 4): number {
    return this.take(length).readUIntLE(0, length);
  }
}

/** Calls `visit` with each number in a 64-bit bitmap, in ascending order. */
export function visitBitmap(bytes: Buffer, visit: (value: number) => void): void {
  const cursor = new Cursor(bytes);
  const magic = cursor.unsigned(4);
  if (magic !== PORTABLE_MAGIC) throw new Error(`its magic number is ${magic}, not the portable format's`);
  for (let buckets = cursor.take(8).readBigUInt64LE(); buckets > 0; buckets--) {
    const base = cursor.unsigned(4) * 2 ** 32;
    visitBucket(cursor, (value) => visit(base + value));
  }
}

function visitBucket(cursor: Cursor, visit: (value: number) => void): void {
  const cookie = cursor.unsigned(4);
  const hasRuns = (cookie & 0xffff) === WITH_RUNS;
  if (!hasRuns && cookie !== WITHOUT_RUNS) throw new Error('it is not a roaring bitmap');
  const containers = hasRuns ? (cookie >>> 16) + 1 : cursor.unsigned(4);
  const runFlags = cursor.take(hasRuns ? Math.ceil(containers / 8) : 0);
  const headers = new Cursor(cursor.take(containers * 4));
  // The containers' offsets, which a reader that takes them in order does not need.
  if (!hasRuns || containers >= 4) cursor.take(containers * 4);

  for (let index = 0; index < containers; index++) {
    const base = headers.unsigned(2) * CONTAINER_SPAN;
    const size = headers.unsigned(2) + 1;
    if (isSet(runFlags, index)) {
      for (let runs = cursor.unsigned(2); runs > 0; runs--) {
        const [first, more] = [cursor.unsigned(2), cursor.unsigned(2)];
        for (let value = first; value <= first + more; value++) visit(base + value);
      }
    } else if (size <= LARGEST_ARRAY) {
      for (let read = 0; read < size; read++) visit(base + cursor.unsigned(2));
    } else {
      const bits = cursor.take(CONTAINER_SPAN / 8);
      for (let value = 0; value < CONTAINER_SPAN; value++) if (isSet(bits, value)) visit(base + value);
    }
  }
}

function isSet(bits: Buffer, index: number): boolean {
  return (((bits[index >> 3] ?? 0) >> (index & 7)) & 1) === 1;
}
