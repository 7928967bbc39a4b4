import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { tempTable } from '#support/lake';
import { projectRoot } from '#support/paths';

const marks = (values) => ({ marks: new Map(Object.entries(values)) });
const row = (id, part, more = '') => `SELECT ${id} AS id, '${part}' AS part${more}`;
const merge = (...key) => ({ kind: 'merge', key });
const byPart = { partitionBy: ['part'] };

test.each([
  ['two appends', [row(2, 'a'), 'append', marks({ x: 1 })], [row(3, 'a'), 'append', marks({ y: 1 })], 3],
  ['the same new column twice', [row(2, 'a', ', 1 AS c')], [row(3, 'a', ', 1 AS c')], 3],
  [
    'overwrites of different partitions',
    [row(2, 'b'), 'overwrite-partitions'],
    [row(3, 'a'), 'overwrite-partitions'],
    2,
  ],
  [
    'merges that their keys keep apart',
    [row(1, 'b'), merge('id', 'part')],
    [row(1, 'a'), merge('id', 'part')],
    2,
  ],
  [
    'the same mark',
    [row(2, 'a'), 'append', marks({ x: 1 })],
    [row(2, 'a'), 'append', marks({ x: 1 })],
    'same input (x)',
  ],
  [
    'a new mark and a reset',
    [row(2, 'a'), 'append', marks({ x: 1 })],
    [row(3, 'a'), 'append', { resetMarks: true }],
    'same input (x)',
  ],
  ['an append and an overwrite', [row(2, 'b')], [row(3, 'a'), 'overwrite'], 'changed rows'],
  ['an append and a merge', [row(2, 'b')], [row(2, 'a'), merge('id')], 'changed rows'],
  ['an append and a widening', [row(2, 'b')], [row(2.5, 'a')], 'changed rows'],
  ['a new column and an append', [row(2, 'a', ', 1 AS c')], [row(3, 'a')], 'changed its columns'],
])('%s, staged on one version', async (_, first, second, outcome) => {
  const { write, stage, rows, filesOnDisk } = await tempTable();
  await write(row(1, 'a'), 'append', byPart);
  const loser = await stage(...second);
  const winner = await write(...first);
  if (typeof outcome === 'number') {
    expect(await loser.commit(second[2] ?? {})).toMatchObject({ version: 2, rows: outcome });
    await loser.discard();
    expect(await rows()).toHaveLength(outcome);
  } else {
    await expect(loser.commit(second[2] ?? {})).rejects.toMatchObject({
      code: 'conflict',
      message: expect.stringContaining(outcome),
    });
    await loser.discard();
    expect(filesOnDisk()).toEqual(winner.files.map(({ path }) => path).sort());
  }
});

test.each([0, 1])(
  'a write is refused if its table, of %i versions, was deleted meanwhile',
  async (versions) => {
    const { write, stage, directory, lake } = await tempTable();
    if (versions) await write(row(1, 'a'));
    const staged = await stage(row(2, 'a'));
    rmSync(directory, { recursive: true });
    await expect(staged.commit({})).rejects.toMatchObject({ code: 'conflict' });
    expect(await lake.tables()).toEqual([]);
  },
);

test.each([
  ['an error', () => Promise.reject(new Error('reply lost')), 'rejected'],
  ['a refusal', () => false, 'fulfilled'],
])('a commit that lands but is answered with %s keeps its rows, once', async (_, reply, status) => {
  const wrap = (storage) => {
    const put = storage.putIfAbsent.bind(storage);
    return Object.assign(storage, { putIfAbsent: (...parts) => put(...parts).then(reply) });
  };
  const { stage, rows } = await tempTable({ wrap });
  const staged = await stage(row(1, 'a'));
  expect(await Promise.allSettled([staged.commit({})])).toMatchObject([{ status }]);
  await staged.discard();
  expect(await rows()).toEqual([[1, 'a']]);
});

test('a mark must be a safe, non-negative integer', async () => {
  const { write } = await tempTable();
  for (const x of [-1, 0.5, 2 ** 53]) {
    await expect(write(row(1, 'a'), 'append', marks({ x }))).rejects.toThrow('whole number');
  }
});

test('processes that race to load the same batches load each exactly once', async () => {
  const { root, rows, reopen, filesOnDisk } = await tempTable();
  // Inside the project, where the bundle can find DuckDB.
  const outfile = join(projectRoot, '.cache', `racing-writer-${process.pid}.mjs`);
  onTestFinished(() => rmSync(outfile, { force: true }));
  const entryPoints = [join(projectRoot, 'e2e/support/faults/racing-writer.ts')];
  await build({ entryPoints, outfile, bundle: true, format: 'esm', platform: 'node', packages: 'external' });

  const writers = ['a', 'b', 'c'];
  const runs = writers.map((name) => promisify(execFile)(process.execPath, [outfile, root, name, '6']));
  await Promise.all(runs.map(({ child }) => new Promise((ready) => child.stdout.once('data', ready))));
  for (const { child } of runs) child.stdin.end();
  await Promise.all(runs);

  const batches = [...writers, 'shared'].flatMap((name) => [0, 1, 2, 3, 4, 5].map((n) => [`${name}${n}`]));
  expect(await rows()).toEqual(batches);
  expect((await reopen().latest()).version).toBe(batches.length - 1);
  expect(filesOnDisk()).toHaveLength(batches.length);
});
