import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { openWorkspace } from '#support/workspace';
import { findDestination } from './destination.ts';
import { importFiles } from './import-files.ts';
import { previewImport } from './preview.ts';
import { writeStarterModel } from './starter-model.ts';

async function setUp(workspaceFiles = {}) {
  const workspace = await openWorkspace(workspaceFiles);
  const { lakehouse, root } = workspace;
  const named = (files) => {
    const folder = tempDirectory(files);
    return Object.keys(files).map((name) => ({ path: join(folder, name), name: basename(name) }));
  };
  return {
    ...workspace,
    text: (file) => readFileSync(join(root, file), 'utf8'),
    bring: (files, options = {}, more = {}) =>
      importFiles(lakehouse, { files: named(files), table: 'bronze.t', options, ...more }),
    preview: (files) =>
      lakehouse.database.withSession(async (session) =>
        previewImport(root, session, await findDestination(lakehouse, { table: 'bronze.t' }), named(files)),
      ),
  };
}

const statuses = ({ files }) => files.map(({ status }) => status);

test('each content loads once, a bad file holds back no other, and a broken pipeline does not matter', async () => {
  const { bring, rows, root } = await setUp({ 'pipelines/other/pipeline.yml': 'sources: [' });
  const people = 'id,name\n1,Ida\n2,Jon,surplus\n3,Kim\n';
  const first = await bring({ 'a.csv': people, 'copy.csv': people, 'cut.json': '[{"id": 1}, {"i' });
  expect(first).toMatchObject({ rows: 3, loaded: 2, rejected: 1, rejects: [{ file: 't/a.csv', line: 3 }] });
  expect(statuses(first)).toEqual(['loaded', 'unchanged', 'failed']);
  expect(readdirSync(join(root, 'inbox/imports/t'))).toEqual(['a.csv']);

  const second = await bring({ 'renamed.csv': people, 'a.csv': 'id,name\n4,Lou\n' });
  expect(statuses(second)).toEqual(['unchanged', 'loaded']);
  expect(readFileSync(join(root, 'inbox/imports/t/a.csv'), 'utf8')).toBe(people);

  rmSync(join(root, 'inbox'), { recursive: true });
  expect(statuses(await bring({ 'later.csv': people }))).toEqual(['unchanged']);
  expect(await rows('select id from bronze.t order by id')).toEqual([{ id: 1 }, { id: 3 }, { id: 4 }]);
});

test('an import that reads nothing, or is refused, writes nothing', async () => {
  const { bring, root } = await setUp();
  expect(statuses(await bring({ 'empty.csv': '' }))).toEqual(['failed']);
  await expect(bring({ 'a.csv': 'a\n1\n' }, { date_order: 'x' })).rejects.toThrow('date_order');
  await expect(bring({ 'a.csv': 'a\n1\n' }, {}, { table: 'gold.t' })).rejects.toThrow('cannot name');
  expect(['pipelines', 'inbox', 'lake'].filter((name) => existsSync(join(root, name)))).toEqual([]);
});

test('the option that settles a column retypes the rows of every file, once each', async () => {
  const { bring, rows, text } = await setUp({
    'pipelines/shop/pipeline.yml': '# Mine\nsources:\n  T: # sales\n    files:\n      path: sales/*.csv\n',
  });
  const may = { 'may.csv': 'day,n\n01/05/2024,1\n02/05/2024,2,x\n' };
  await bring({ ...may, 'june.csv': 'day,n\n07/06/2024,3\n' });
  const settled = await bring(may, { date_order: 'dmy' });
  expect(settled).toMatchObject({ loaded: 1, rejected: 1, files: [{ status: 'replaced' }] });
  expect(text('pipelines/shop/pipeline.yml')).toMatch(/# Mine[^]*# sales[^]*date_order: dmy/);
  await bring({ 'july.csv': 'day,n\n03/07/2024,4\n' });
  expect(statuses(await bring(may))).toEqual(['unchanged']);
  expect(await rows('select day, typeof(day) as type from bronze.t order by n')).toEqual(
    ['2024-05-01', '2024-06-07', '2024-07-03'].map((day) => ({ day, type: 'DATE' })),
  );
  expect(await rows('select line from bronze.t_rejected')).toEqual([{ line: 3 }]);
});

test("correcting one file's layout clears its rejects, and leaves the other files alone", async () => {
  const { bring, rows } = await setUp();
  const mixed = { 'b.csv': 'a;b\n1;x\n2,y\n' };
  await bring({ 'a.csv': 'a,b\n5,z\n', ...mixed });
  expect(await rows('select raw from bronze.t_rejected')).toEqual([{ raw: '2,y' }]);
  expect(await bring(mixed, { delimiter: '|' })).toMatchObject({ loaded: 2, rejected: 0 });
  expect(statuses(await bring({ 'a.csv': 'a,b\n5,z\n' }))).toEqual(['unchanged']);
  expect(await rows('from bronze.t_rejected')).toEqual([]);
  expect(await rows('select a from bronze.t order by a')).toEqual([{ a: 5 }, { a: null }, { a: null }]);
});

test('a new source keeps its files from one that takes all, and its starter model runs', async () => {
  const { bring, rows, run, lakehouse } = await setUp({
    'pipelines/shop/pipeline.yml': 'sources:\n  rest: {}\n',
  });
  const destination = await findDestination(lakehouse, { table: 'bronze.t', pipeline: 'shop' });
  const header = 'Größe (cm),orderID,Order,order id,{{ 1 }} %\n';
  const { columns } = await bring({ '.a.tmp': `${header}1,2,3,4,5\n` }, {}, { pipeline: 'shop' });
  await writeStarterModel(lakehouse, destination, columns);
  await run();
  expect(await rows('from bronze.rest')).toEqual([]);
  expect(await rows('select * exclude (source_file) from silver.t')).toEqual([
    { grosse_cm: 1, order_id: 2, order: 3, order_id_2: 4, column_1_pct: 5 },
  ]);
});

test('a preview reads only the start of a large file, cut between records', async () => {
  const { preview } = await setUp();
  const large = `id,note\n${`7,"one\n${'two '.repeat(50)}"\n`.repeat(15_000)}`;
  const { files } = await preview({
    'a.csv': large,
    'b.csv': Buffer.from(`\uFEFF${large}`, 'utf16le'),
    'c.csv.gz': gzipSync(large, { level: 0 }),
    'd.json': JSON.stringify(Array(11_000).fill({ id: 7, note: 'x'.repeat(200) }), null, 1),
  });
  expect(files.map(({ isSample, rejected }) => [isSample, rejected])).toEqual(
    [true, true, true, false].map((isSample) => [isSample, 0]),
  );
  expect(files.every(({ loaded }) => loaded > 1000 && loaded <= 11_000)).toBe(true);
});

test('an imported table and its rejects are published for Iceberg readers if the workspace asks', async () => {
  const { bring, root } = await setUp({ 'tarn.yml': 'iceberg: true' });
  await bring({ 'a.csv': 'id,name\n1,Ida\n2,Jon,surplus\n3,Kim\n' });
  for (const table of ['t', 't_rejected'])
    expect(readdirSync(join(root, 'lake/bronze', table, 'metadata'))).toContain('v1.metadata.json');
});
