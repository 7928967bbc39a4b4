import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { loadFiles } from '#support/source-inbox';
import { PassPool, PassThread, WORTH_A_THREAD } from './pass-pool.ts';

const sha256 = (text) => createHash('sha256').update(text).digest('hex');

test('a worker performs a pass, and stops one when asked', async () => {
  const root = tempDirectory({ a: 'abc', b: Buffer.alloc(8 << 20) });
  const thread = new PassThread();
  const controller = new AbortController();
  const cancelled = thread.send({ name: 'digest', input: join(root, 'b') }, controller.signal);
  controller.abort();
  expect(await cancelled).toEqual([]);
  expect(await thread.send({ name: 'digest', input: join(root, 'a') }, undefined)).toEqual([sha256('abc')]);
});

test('every pass has its turn, and a failure keeps its code on any thread', async () => {
  const root = tempDirectory({ a: 'a', b: 'b' });
  const pool = new PassPool(2);
  const outcomes = ['a', 'gone', 'b', 'gone', 'a'].map((name) =>
    pool.run('digest', join(root, name), WORTH_A_THREAD, undefined).catch((error) => error.code),
  );
  expect(await Promise.all(outcomes)).toEqual([sha256('a'), 'ENOENT', sha256('b'), 'ENOENT', sha256('a')]);
});

test('large files that are read side by side keep their own rows, rejects and hashes', async () => {
  const blanks = `${' '.repeat(1023)}\n`.repeat(WORTH_A_THREAD >> 10);
  const files = {
    'a.jsonl': `{"n":1}\n${blanks}`,
    'b.jsonl': `{"n":2}\n${blanks}{"n":\n{"n":0.5}`,
    'c.jsonl': '{"n":4}',
  };
  const { rows, rejects } = await loadFiles(files);
  expect(rows.map((row) => [row._source_hash, row._source_row, row.n])).toEqual([
    [sha256(files['a.jsonl']), '1', 1],
    [sha256(files['b.jsonl']), '1', 2],
    [sha256(files['b.jsonl']), '3', 0.5],
    [sha256(files['c.jsonl']), '1', 4],
  ]);
  expect(rejects).toMatchObject([{ _source_file: 'b.jsonl', line: `${(WORTH_A_THREAD >> 10) + 2}` }]);
});
