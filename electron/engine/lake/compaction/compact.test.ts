import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { tempTable } from '#support/lake';
import { Lake } from '../lake.ts';
import { LocalStorage } from '../../storage/local-storage.ts';
import { compactTable } from './compact.ts';
import { planCompaction } from './plan.ts';

const MB = 2 ** 20;
const file = (size, rows = 1) => ({ rows, add: { size, partitionValues: {} } });
const plan = (files, options) => planCompaction({ files, schema: [{ name: 'n' }], partitionBy: [] }, options);
const sizeOf = (files) => files.reduce((sum, { add }) => sum + add.size, 0);

test.each([
  ['even', () => 100_000],
  ['uneven', (commit) => 1000 * 10 ** ((commit * 7) % 4)],
])('5,000 %s batches leave few files, and each byte is rewritten only a few times', (_, sizeAt) => {
  const files = [];
  let [rewritten, most] = [0, 0];
  for (let commit = 0; commit < 5000; commit++) {
    files.push(file(sizeAt(commit)));
    for (const group of plan(files, { scope: 'piled-up' })) {
      files.splice(files.indexOf(group[0]), group.length, file(sizeOf(group)));
      rewritten += sizeOf(group);
    }
    most = Math.max(most, files.length);
  }
  expect(most).toBeLessThan(50);
  expect(rewritten / sizeOf(files)).toBeLessThan(5);
  expect(Math.max(...files.map(({ add }) => add.size))).toBeLessThanOrEqual(128 * MB);
});

test('a group has only neighbours, and stays small in a table that is merged into', () => {
  const files = [file(1), file(2), file(100 * MB), file(3), file(4, 200_000), file(5), file(6)];
  const sizes = (options) => plan(files, { scope: 'all', ...options }).map(sizeOf);
  expect(sizes({})).toEqual([3, 18]);
  expect(sizes({ smallFiles: true })).toEqual([3, 11]);
});

async function threeFiles() {
  const lake = await tempTable();
  for (const n of [3, 1, 2]) await lake.write(`SELECT ${n} AS n`, 'append', { marks: new Map([['m', n]]) });
  const { table, session } = lake;
  const base = await table.latest();
  return {
    ...lake,
    base,
    compact: () => compactTable(table, session, { scope: 'all' }),
    inOrder: async () =>
      (await session.rows(await table.scan(await lake.reopen().latest()))).map(({ n }) => n),
  };
}

test('rows keep their order and marks, though an append commits first', async () => {
  const { table, session, base, write, inOrder } = await threeFiles();
  const staged = await table.stageCompaction(session, base, [base.files]);
  await write('SELECT 0 AS n');
  const after = await staged.commit({});
  expect(after).toMatchObject({ version: 4, dataVersion: 3, marks: base.marks, files: { length: 2 } });
  for (let n = 4; n < 10; n++) await write(`SELECT ${n} AS n`);
  expect(await inOrder()).toEqual([3, 1, 2, 0, 4, 5, 6, 7, 8, 9]);
});

test.each([
  ['an append', 'SELECT 4 AS n', 'append', [3, 1, 2, 4]],
  ['an append that widens a column', 'SELECT 4.5::DOUBLE AS n', 'append', [3, 1, 2, 4.5]],
  ['an overwrite', 'SELECT 4 AS n', 'overwrite', [4]],
  ['a merge of a new key', 'SELECT 4 AS n', { kind: 'merge', key: ['n'] }, [3, 1, 2, 4]],
])('%s commits on top of a compaction', async (_, select, mode, expected) => {
  const { stage, compact, inOrder } = await threeFiles();
  const staged = await stage(select, mode);
  expect(await compact()).toMatchObject({ outcome: 'compacted', filesRemoved: 3, filesAdded: 1 });
  await staged.commit({});
  expect(await inOrder()).toEqual(expected);
});

test('of a compaction and a merge of its rows, the later one gives way', async () => {
  const { stage, compact, table, rows, filesOnDisk } = await threeFiles();
  const merge = () => stage('SELECT 1 AS n', { kind: 'merge', key: ['n'] });
  const winner = await merge();
  const real = table.stageCompaction.bind(table);
  vi.spyOn(table, 'stageCompaction').mockImplementationOnce(async (...given) => {
    await winner.commit({});
    return real(...given);
  });
  expect(await compact()).toEqual({ outcome: 'overtaken' });
  expect(filesOnDisk()).toHaveLength(4);

  const loser = await merge();
  await compact();
  await expect(loser.commit({})).rejects.toThrow('changed rows that this write depends on');
  expect(await rows()).toEqual([[1], [2], [3]]);
});

test('changes across a compaction read only the files that changed data', async () => {
  const { table, base, write, compact, query } = await threeFiles();
  const filesRead = async (to) => (await table.changes(base, to)).match(/tarn-[\w-]+\.parquet/g).length;
  await write('SELECT 4 AS n');
  const { snapshot } = await compact();
  expect(await filesRead(snapshot)).toBe(1);
  expect(await query(await table.changes(base, snapshot))).toEqual([[4, 'insert']]);

  const merged = await write('SELECT 5 AS n', { kind: 'replace', key: ['n'], keys: 'SELECT 1 AS n' });
  expect(await query(await table.changes(base, merged))).toEqual([
    [1, 'delete'],
    [4, 'insert'],
    [5, 'insert'],
  ]);
});

test('a merge of one row rewrites only part of a large partition', async () => {
  const { write } = await tempTable();
  const before = await write("SELECT range AS id, 'a' AS part FROM range(1000000)", 'append', {
    partitionBy: ['part'],
    smallFiles: true,
  });
  const after = await write("SELECT 7::BIGINT AS id, 'a' AS part", { kind: 'merge', key: ['id'] });
  const rewritten = before.files.filter(({ path }) => after.tombstones.has(path));
  expect(rewritten).toMatchObject([{ add: { partitionValues: { part: 'a' } } }]);
  expect(rewritten[0].rows).toBeLessThan(400_000);
  expect(after.rows).toBe(1_000_000);
});

test('a new process reads only the end of a long log, whose checkpoint has not grown with it', async () => {
  const { write, root, database, directory, reopen } = await tempTable();
  for (let round = 0; round < 8; round++) {
    const marks = new Map([[`round ${round}`, 1]]);
    await write('SELECT range AS part, 1 AS n FROM range(20)', 'overwrite', {
      partitionBy: ['part'],
      marks,
      resetMarks: true,
    });
  }
  for (let n = 8; n <= 23; n++)
    await write('SELECT 1 AS n WHERE false', 'append', { marks: new Map([['n', n]]) });

  const storage = new LocalStorage(root);
  const [list, read] = [vi.spyOn(storage, 'list'), vi.spyOn(storage, 'read')];
  const lake = new Lake(storage, database);
  const table = lake.table('main.t');
  expect(await lake.tables()).toEqual(['main.t']);
  expect(await table.latest()).toMatchObject({
    version: 23,
    dataVersion: 7,
    tombstones: { size: 100 },
    transactions: { size: 2 },
  });
  expect((await table.at({ version: 21 })).marks.get('n')).toBe(21);
  expect((await table.history(2)).map(({ version }) => version)).toEqual([23, 22]);
  expect(list.mock.calls).toEqual([[''], ['main']]);
  expect(read.mock.calls.filter(([path]) => /0[01]\d\.json$/.test(path))).toEqual([]);

  for (const pointer of ['{"vers', '{"version":10}', '{"version":21}', '{"version":90}']) {
    writeFileSync(join(directory, '_delta_log/_last_checkpoint'), pointer);
    expect((await reopen().latest()).version).toBe(23);
  }
  writeFileSync(join(directory, '_delta_log/_last_checkpoint'), '{"version":20}');
  await storage.remove([`main/t/_delta_log/${'22'.padStart(20, '0')}.json`]);
  await expect(reopen().latest()).rejects.toThrow('version 22 is missing');
});
