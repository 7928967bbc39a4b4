import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { tempTable } from '#support/lake';
import { openWorkspace, statuses } from '#support/workspace';
import { logName } from '../../lake/log/entries.ts';

const FEED = 'delta.enableChangeDataFeed';
const options = { properties: { [FEED]: 'true' } };

test('the change data feed is switched on and off without a rebuild, and left alone if unsaid', async () => {
  const { lakehouse, write, run } = await openWorkspace({
    'pipelines/p/models/gold/b.sql': "from {{ ref('a') }}",
  });
  const runWith = async (config) => {
    write({
      'pipelines/p/models/silver/a.sql': `{{ config(materialized='incremental'${config}) }} select 1 as id`,
    });
    return { steps: statuses(await run()), ...(await lakehouse.lake.table('silver.a').latest()) };
  };
  const { files } = await runWith('');
  expect(await runWith(', change_data_feed=true')).toMatchObject({
    steps: { 'gold.b': 'unchanged' },
    files,
    protocol: { minReaderVersion: 1, minWriterVersion: 4 },
    metadata: { configuration: { [FEED]: 'true' } },
  });
  expect(await runWith('')).toMatchObject({ version: 1 });
  expect(await runWith(', change_data_feed=false')).toMatchObject({
    files,
    metadata: { configuration: { [FEED]: 'false' } },
  });
});

test('a view that asks for a change data feed is built, with a warning', async () => {
  const file = 'pipelines/p/models/gold/a.sql';
  const { run } = await openWorkspace({
    [file]: "{{ config(materialized='view', iceberg=false,\nchange_data_feed=true) }} select 1 as id",
  });
  expect(await run()).toMatchObject({
    status: 'success',
    warnings: [{ file, line: 2, message: expect.stringContaining('change_data_feed has no effect') }],
  });
});

test('an append has no change files, and a repeated key pairs as many rows as it can', async () => {
  const { write, directory, session, filesOnDisk } = await tempTable({ root: tempDirectory() });
  await write('FROM (VALUES (1, 10), (1, 11), (2, 20)) AS t(id, v)', 'append', options);
  expect(filesOnDisk()).toHaveLength(1);
  await write('SELECT 1 AS id, 12 AS v', { kind: 'replace', key: ['id'] });
  const [path] = /_change_data[^"]*/.exec(readFileSync(join(directory, logName(1, 'json')), 'utf8'));
  const rows = await session.rows<{ id: number; _change_type: string }>(
    'SELECT id, _change_type FROM read_parquet($1, hive_partitioning = false) ORDER BY ALL',
    [join(directory, path)],
  );
  expect(rows.map((row) => `${row.id},${row._change_type}`)).toEqual([
    '1,delete',
    '1,update_postimage',
    '1,update_preimage',
  ]);
});

test('changes are the same from the feed and, when its file is gone, from the data files', async () => {
  const { write, table, query, directory, filesOnDisk } = await tempTable();
  const before = await write(
    'FROM (VALUES (1, 10), (2, 20), (3, 30), (NULL, 0)) AS t(id, v)',
    'append',
    options,
  );
  const after = await write('FROM (VALUES (1, 11), (2, 20), (4, 40), (NULL, 1)) AS t(id, v)', {
    kind: 'merge',
    key: ['id'],
  });
  const expected = [
    [1, 10, 'delete'],
    [1, 11, 'insert'],
    [4, 40, 'insert'],
    [null, 0, 'delete'],
    [null, 1, 'insert'],
  ];
  const recorded = await table.changes(before, after);
  expect(recorded).toContain('_change_data');
  expect(await query(recorded)).toEqual(expected);
  rmSync(join(directory, filesOnDisk()[0]));
  expect(await query(await table.changes(before, after))).toEqual(expected);
});

test('an overwrite mends a table with a feed whose file is gone', async () => {
  const { write, rows, directory } = await tempTable();
  const { files } = await write('SELECT 1 AS id', 'append', options);
  rmSync(join(directory, files[0].path));
  expect(await rows(await write('SELECT 2 AS id', 'overwrite'))).toEqual([[2]]);
});

test("a column with one of the feed's own names is refused, and leaves nothing behind", async () => {
  const { write, filesOnDisk } = await tempTable();
  await expect(write('SELECT 1 AS _commit_version', 'append', options)).rejects.toThrow(
    /feed and a column _commit_version/,
  );
  expect(filesOnDisk()).toEqual([]);
});
