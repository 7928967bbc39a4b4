import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { tempTable } from '#support/lake';
import { openWorkspace, statuses } from '#support/workspace';
import { LocalStorage } from '../../storage/local-storage.ts';
import { Lake } from '../lake.ts';
import { KEPT_VERSIONS } from './publication.ts';
import { icebergReader, isIcebergTable } from './reader.ts';

const published = (directory, database, file?) =>
  icebergReader(new LocalStorage(directory), database, file).latest();
const names = (directory) => readdirSync(join(directory, 'metadata'));

test('racing writers leave the newest rows, and a bounded folder', async () => {
  const { table, write, reopen, session, database, directory, query, rows } = await tempTable();
  await write('SELECT 0 AS n');
  await table.publishIceberg('on');
  const others = [reopen(), reopen(), reopen()];
  const base = await table.latest();
  const append = { select: 'SELECT 1 AS n', mode: { kind: 'append' } };
  const staged = [];
  for (const other of others) staged.push(await other.stage(session, base, append));
  await Promise.all(staged.map((each) => each.commit({})));
  const raced = await published(directory, database);
  expect(await query(await raced.scan())).toEqual([[0], [1], [1], [1]]);
  expect(readFileSync(join(directory, 'metadata/version-hint.text'), 'utf8')).toBe(String(raced.version));

  for (let n = 0; n < KEPT_VERSIONS + 1; n++) await write(`SELECT ${n} AS n`);
  const newest = await published(directory, database);
  expect(await query(await newest.scan())).toEqual(await rows());
  expect(names(directory).filter((name) => name.endsWith('.json'))).toHaveLength(KEPT_VERSIONS);
  expect(names(directory).filter((name) => name.endsWith('list.avro'))).toHaveLength(KEPT_VERSIONS);
  const oldest = `metadata/v${newest.version - KEPT_VERSIONS + 1}.metadata.json`;
  expect((await published(directory, database, oldest)).rows).toBe(6);
});

test('a lost manifest and a moved lake are mended, and nothing is written otherwise', async () => {
  const { table, write, database, directory, root } = await tempTable();
  await write('SELECT 1 AS n');
  await table.publishIceberg('on');
  await table.publishIceberg('on');
  expect(names(directory)).toHaveLength(4);
  rmSync(
    join(
      directory,
      'metadata',
      names(directory).find((name) => /[\da-f]{32}\.avro$/.test(name)),
    ),
  );
  await table.publishIceberg('on');
  expect(await published(directory, database)).toMatchObject({ version: 2, rows: 1 });

  renameSync(root, `${root}2`);
  await new Lake(new LocalStorage(`${root}2`), database).table('main.t').publishIceberg('on');
  expect(readFileSync(join(`${root}2`, 'main/t/metadata/v3.metadata.json'), 'utf8')).toContain(
    'lake2/main/t"',
  );
});

test("another tool's metadata is neither replaced nor removed", async () => {
  const { table, write, directory } = await tempTable();
  await write('SELECT 1 AS n');
  await table.publishIceberg('on');
  const path = join(directory, 'metadata/v1.metadata.json');
  writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), properties: {} }));
  await table.publishIceberg('off');
  await expect(table.publishIceberg('on')).rejects.toThrow('Another tool');
  expect(names(directory)).toHaveLength(4);
});

test('the nearest option decides, and an unchanged step catches up after a failure', async () => {
  const { root, run, write, lakehouse } = await openWorkspace({
    'pipelines/p/pipeline.yml': '',
    'pipelines/p/models/gold/a.sql': 'select 1 as n',
    'pipelines/p/models/gold/b.sql': '{{ config(iceberg=false) }} select 2 as n',
  });
  const isPublished = (name) => isIcebergTable(new LocalStorage(join(root, 'lake/gold', name)));
  await run();
  write({ 'tarn.yml': 'iceberg: true' });
  const failing = vi.spyOn(LocalStorage.prototype, 'putIfAbsent').mockRejectedValue(new Error('No space.'));
  expect(await run()).toMatchObject({
    status: 'success',
    warnings: [{ message: 'The Iceberg metadata of gold.a is out of date. No space.' }],
  });
  failing.mockRestore();

  expect(statuses(await run())).toEqual({ 'gold.a': 'unchanged', 'gold.b': 'unchanged' });
  expect((await published(join(root, 'lake/gold/a'), lakehouse.database)).rows).toBe(1);
  expect(await isPublished('b')).toBe(false);
  write({ 'pipelines/p/pipeline.yml': 'iceberg: false' });
  await run();
  expect(await isPublished('a')).toBe(false);
});
