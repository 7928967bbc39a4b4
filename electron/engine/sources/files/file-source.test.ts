import { createHash } from 'node:crypto';
import {
  appendFileSync,
  chmodSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { loadFiles, tempInbox } from '#support/source-inbox';

const names = ({ inputs }) => inputs.map(({ name }) => name);
const isPosix = process.platform !== 'win32';

test('rows say where they came from, and the mark is 52 bits of the hash', async () => {
  const content = 'id\n7\n8\n';
  const hash = createHash('sha256').update(content).digest('hex');
  const { rows, loaded, rejected, inputs } = await loadFiles({ '2026/a.csv': content });
  const origin = { _source_file: '2026/a.csv', _source_hash: hash, _loaded_at: '2026-01-02 03:04:05.678' };
  expect(rows).toEqual([
    { id: '7', _source_row: '1', ...origin },
    { id: '8', _source_row: '2', ...origin },
  ]);
  expect(loaded.marks).toEqual(new Map([['file:2026/a.csv', Number(BigInt(`0x${hash}`) >> 204n)]]));
  expect(inputs).toEqual([{ name: '2026/a.csv', rows: 2, loaded: 2, rejected: 0 }]);
  expect(rejected).toBeUndefined();
});

test('a file loads once, and again when it is changed or moved', async () => {
  const { load, drop, inbox, root } = await tempInbox({
    'a.csv': 'n\n1\n',
    'b.csv': 'n\n2\n',
    'none.csv': 'n\n',
  });
  expect(names(await load())).toEqual(['a.csv', 'b.csv', 'none.csv']);
  expect((await load()).loaded).toBeUndefined();
  rmSync(join(root, 'cache'), { recursive: true, force: true });
  expect((await load()).loaded).toBeUndefined();
  drop({ 'a.csv': 'n\n3\n' });
  renameSync(join(inbox, 'b.csv'), join(inbox, 'c.csv'));
  expect(names(await load())).toEqual(['a.csv', 'c.csv']);
});

test('the cache spares a settled file, but not one edited with its size and time kept', async () => {
  const { load, inbox, root, table } = await tempInbox({ 'a.csv': 'n\n1\n' });
  const [path, cache] = [join(inbox, 'a.csv'), join(root, 'cache/file-hashes.json')];
  await setTimeout(80);
  const [{ _source_hash: hash }] = (await load()).rows;
  // Only a run that trusts the cache and leaves the file alone agrees with this mark.
  writeFileSync(cache, readFileSync(cache, 'utf8').replace(hash, '0'.repeat(64)));
  table.marks.set('file:a.csv', 0);
  expect((await load()).loaded).toBeUndefined();

  const { atime, mtime } = statSync(path);
  writeFileSync(path, 'n\n2\n');
  utimesSync(path, atime, mtime);
  expect((await load()).values).toEqual([{ n: '2' }]);
  writeFileSync(cache, '{ damaged');
  expect((await load()).loaded).toBeUndefined();
});

test('after a crash between the two commits, rows load and rejects do not repeat', async () => {
  const { load, drop, table } = await tempInbox({ 'a.jsonl': '{"n":1}\nbad\n' });
  expect((await load()).rejected).toMatchObject({ rows: 1 });
  table.marks.clear();
  drop({ 'b.jsonl': '{"n":2}\nworse\n' });
  const { values, rejects, rejected } = await load();
  expect(values).toEqual([{ n: '1' }, { n: '2' }]);
  expect(rejects.map(({ raw }) => raw)).toEqual(['worse']);
  expect([...rejected.marks.keys()]).toEqual(['file:b.jsonl']);
});

test('a file that changes while it is read waits, and leaves no trace in the types', async () => {
  const { load, inbox } = await tempInbox({ 'a.csv': 'n\n1\n', 'b.csv': 'n\n2\n' });
  const first = await load({ progress: () => appendFileSync(join(inbox, 'b.csv'), 'three\n') });
  expect(first).toMatchObject({ values: [{ n: '1' }], types: { n: 'BIGINT' } });
  expect(first.warnings).toMatchObject([
    { file: 'inbox/shop/b.csv', message: expect.stringMatching(/changed while/) },
  ]);
  expect((await load()).values).toEqual([{ n: '2' }, { n: 'three' }]);
});

test('a batch outlives the files that it was read from', async () => {
  const { load, inbox, session } = await tempInbox({ 'a.csv': 'n\n1\n', 'b.json': '{"n":2}' });
  const { loaded } = await load();
  rmSync(inbox, { recursive: true });
  expect(await session.rows(`SELECT sum(n) AS total FROM (${loaded.select})`)).toEqual([{ total: '3' }]);
});

test('hidden, lock, partial and marker files are passed over', async () => {
  const ignored = [
    '.DS_Store',
    '.git/a.csv',
    '~$a.xlsx',
    'a.csv.crdownload',
    'a.csv.part',
    'out/_SUCCESS',
    'Thumbs.db',
  ];
  const read = await loadFiles(Object.fromEntries([...ignored, '_a.csv'].map((name) => [name, 'n\n1\n'])));
  expect(names(read)).toEqual(['_a.csv']);
  expect(read.warnings).toEqual([]);
});

test.each([
  ['*.csv', ['A.CSV', 'old/b.csv']],
  ['old/', ['old/b.csv', 'old/c.json']],
  [['*.csv', '!old/**'], ['A.CSV']],
  ['!*.csv', ['old/c.json']],
])('path %j', async (path, expected) => {
  const files = { 'A.CSV': 'n\n', 'old/b.csv': 'n\n', 'old/c.json': '[]' };
  expect(names(await loadFiles(files, { files: { path } }))).toEqual(expected);
});

test.runIf(isPosix)('odd names are only names', async () => {
  const odd = [
    '*.csv',
    '[ab].csv',
    'a.csv',
    'a\\*.csv',
    'n=9/it\'s "é"?.csv',
    'plain.csv.gz',
    'x.zst',
  ].sort();
  const { load, inbox } = await tempInbox(Object.fromEntries(odd.map((name, n) => [name, `n,m\n${n},0\n`])));
  const before = readdirSync(inbox, { recursive: true });
  expect((await load()).rows.map((row) => [row._source_file, row.n])).toEqual(
    odd.map((name, n) => [name, `${n}`]),
  );
  expect(readdirSync(inbox, { recursive: true })).toEqual(before);
});

test.runIf(isPosix)('links are followed, but not round in circles', async () => {
  const { load, inbox } = await tempInbox({ 'sub/a.csv': 'n\n1\n' });
  symlinkSync(inbox, join(inbox, 'sub/up'));
  symlinkSync('sub/a.csv', join(inbox, 'linked.csv'));
  symlinkSync('missing.csv', join(inbox, 'dangling.csv'));
  symlinkSync('self.csv', join(inbox, 'self.csv'));
  const read = await load();
  expect(names(read)).toEqual(['linked.csv', 'sub/a.csv']);
  expect(read.warnings.map(({ file }) => file)).toEqual(['inbox/shop/dangling.csv', 'inbox/shop/self.csv']);
});

test.runIf(isPosix && process.getuid() !== 0)('a file without read permission is a warning', async () => {
  const { load, inbox } = await tempInbox({ 'a.csv': 'n\n1\n', 'b.csv': 'n\n2\n' });
  chmodSync(join(inbox, 'a.csv'), 0);
  const { values, warnings } = await load();
  expect(values).toEqual([{ n: '2' }]);
  expect(warnings[0].message).toMatch(/permission/);
});
