import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openWorkspace, statuses, stepOf } from '#support/workspace';
import { restoreTable } from './restore.ts';

const LEDGER = `{{ config(materialized='incremental') }}
select id, case _change_type when 'insert' then 1 else -1 end as sign from {{ changes(source('bronze', 'items')) }}`;

/** Three files, each loaded by a run of its own, and each with one good line and one bad. */
async function threeLoads(files = {}) {
  const workspace = await openWorkspace({
    'pipelines/p/pipeline.yml': 'sources:\n  items:\n    files: {}\n',
    'pipelines/p/models/silver/ledger.sql': LEDGER,
    ...files,
  });
  for (const id of [1, 2, 3]) {
    workspace.write({ [`inbox/p/${id}.jsonl`]: `{"id": ${id}}\n{"id": \n` });
    expect((await workspace.run()).status).toBe('success');
  }
  const column = async (sql) => (await workspace.rows(`${sql} order by all`)).flatMap(Object.values);
  return {
    ...workspace,
    column,
    restore: (table, version) => restoreTable(workspace.lakehouse, table, version),
  };
}

test('a restored bronze table reloads just the later files, and repeats no reject', async () => {
  const { restore, run, column, root } = await threeLoads();
  expect(await restore('bronze.items', 0)).toMatchObject({
    version: 3,
    rows: 1,
    outlook: [expect.stringContaining('The next run will bring the table up to date again')],
  });
  expect(await column('select id from bronze.items')).toEqual([1]);
  expect(await column('select id from bronze.items at (version => 2)')).toEqual([1, 2, 3]);

  rmSync(join(root, 'inbox/p/2.jsonl'));
  expect(stepOf(await run(), 'bronze.items').inputs.map(({ name }) => name)).toEqual(['3.jsonl']);
  expect(await column('select id from bronze.items')).toEqual([1, 3]);
  expect(await column('select _source_file from bronze.items_rejected')).toEqual([
    '1.jsonl',
    '2.jsonl',
    '3.jsonl',
  ]);
  expect(await column('select id * sign from silver.ledger')).toEqual([1, 3]);
  expect(statuses(await run())).toEqual({ 'bronze.items': 'unchanged', 'silver.ledger': 'unchanged' });
});

test('a restored model catches up, and what is fed by its changes starts over', async () => {
  const { restore, run, column } = await threeLoads({
    'pipelines/p/models/gold/copy.sql': `{{ config(materialized='incremental') }}
      select id from {{ changes(ref('ledger')) }} where _change_type = 'insert'`,
  });
  await restore('silver.ledger', 0);
  expect(await column('select id from silver.ledger')).toEqual([1]);
  expect(stepOf(await run(), 'silver.ledger')).toMatchObject({ rows: 2, detail: 'bronze.items changed' });
  expect(await column('select id * sign from silver.ledger')).toEqual([1, 2, 3]);
  expect(await column('select id from gold.copy')).toEqual([1, 2, 3]);
});

test('names the incremental models that will not follow', async () => {
  const { restore } = await threeLoads({
    'pipelines/p/models/gold/own.sql': `{{ config(materialized='incremental', unique_key='id') }}
      select id from {{ source('bronze', 'items') }}`,
  });
  expect((await restore('bronze.items', 1)).outlook[1]).toContain(': gold.own.');
});

test('columns and partitioning come back, and a restore can itself be undone', async () => {
  const { lakehouse, write, run, rows } = await openWorkspace();
  for (const sql of ["{{ config(partition_by='p') }} select 1.5 as x, 'a' as p", "select 'text' as x"]) {
    write({ 'pipelines/p/models/gold/t.sql': sql });
    await run();
  }
  await restoreTable(lakehouse, 'gold.t', 0);
  expect((await lakehouse.lake.table('gold.t').latest()).partitionBy).toEqual(['p']);
  expect(await rows('from gold.t')).toEqual([{ x: 1.5, p: 'a' }]);
  await restoreTable(lakehouse, 'gold.t', 1);
  expect(await rows('from gold.t')).toEqual([{ x: 'text' }]);
  expect(statuses(await run())).toEqual({ 'gold.t': 'unchanged' });
});

test('refuses a version that is current, unknown or without its files, and commits nothing', async () => {
  const { restore, lakehouse, root } = await threeLoads();
  const table = lakehouse.lake.table('bronze.items');
  const { path } = (await table.latest()).files.at(-1);
  await restore('bronze.items', 0);
  rmSync(join(root, 'lake/bronze/items', path));
  await expect(restore('bronze.items', 2)).rejects.toThrow(`its file ${path} is missing`);
  await expect(restore('bronze.items', 3)).rejects.toThrow('already at version 3');
  await expect(restore('bronze.items', 4)).rejects.toThrow('has no version 4');
  expect((await table.latest()).version).toBe(3);
});

test('a restored seed is said to come back from its file', async () => {
  const seed = 'pipelines/p/seeds/places.csv';
  const { lakehouse, run, write } = await openWorkspace({ [seed]: 'id\n1\n' });
  await run();
  write({ [seed]: 'id\n2\n' });
  await run();
  expect(await restoreTable(lakehouse, 'seeds.places', 0)).toMatchObject({
    outlook: [expect.stringContaining('from its file')],
  });
});
