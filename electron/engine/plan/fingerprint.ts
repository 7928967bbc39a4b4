import { createHash } from 'node:crypto';

/** A hash of plain data that fits in a mark: 48 bits, so a safe integer. */
export function fingerprint(value: unknown): number {
  return createHash('sha256').update(JSON.stringify(value)).digest().readUIntBE(0, 6);
}
