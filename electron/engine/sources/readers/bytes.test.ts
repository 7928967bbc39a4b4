import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { CHUNK_BYTES, readAhead } from './bytes.ts';

const content = createHash('shake256', { outputLength: 3.5 * CHUNK_BYTES }).digest();
const store = () => join(tempDirectory({ file: content }), 'file');

test('a chunk stays whole while the next is read', async () => {
  const copies = [];
  for await (const chunk of readAhead(store(), undefined)) {
    await sleep(5);
    copies.push(Buffer.from(chunk));
  }
  expect(Buffer.concat(copies).equals(content)).toBe(true);
});

test('a cancel is thrown to the reader', async () => {
  const controller = new AbortController();
  const reading = async () => {
    for await (const _ of readAhead(store(), controller.signal)) controller.abort();
  };
  await expect(reading()).rejects.toMatchObject({ code: 'cancelled' });
});
