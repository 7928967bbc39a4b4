import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { read, utils } from '@e965/xlsx';
import { expect, onTestFinished, test } from 'vitest';
import { HARD_ROW, HARD_TEXTS, resultsApp } from '#support/results';
import { SAMPLE_ROW } from '#support/type-samples';
import { openWorkspace } from '#support/workspace';
import { literal } from '../../electron/engine/compute/sql.ts';
import { writeWhole } from '../../electron/engine/query/export/destination.ts';
import { writeXlsx } from '../../electron/engine/query/export/xlsx.ts';
import { streamQuery } from '../../electron/engine/query/stream-query.ts';
import { startServer } from '../../electron/server/server.ts';

process.env.TZ = 'Asia/Kathmandu';

const text = (path) => readFileSync(path, 'utf8');
const sheets = (path) => Object.values(read(readFileSync(path), { dense: true }).Sheets);
const grid = (sheet) => utils.sheet_to_json(sheet, { header: 1 });

test('hard values are exact in every format', async () => {
  const { open } = await resultsApp();
  const { save } = await open(HARD_ROW);
  expect(text(await save('csv')).split('\n')[1]).toBe(
    HARD_TEXTS.join(',').replace("'; drop table t", '"$&"'),
  );
  expect(Object.values(JSON.parse(text(await save('json')))[0])).toEqual(HARD_TEXTS);
  expect(await (await open(`FROM read_parquet(${literal(await save('parquet'))})`)).page()).toEqual([
    HARD_TEXTS,
  ]);
  const [sheet] = sheets(await save('xlsx'));
  expect(sheet['!data'][1].map(({ w }) => w)).toEqual(HARD_TEXTS);
});

test('every type reads back from Parquet as it was', async () => {
  const { open } = await resultsApp();
  const written = await open(`SELECT * EXCLUDE (c37), [9007199254740993::HUGEINT] FROM (${SAMPLE_ROW})`);
  const back = await open(`FROM read_parquet(${literal(await written.save('parquet'))})`);
  expect(await back.page()).toEqual(await written.page());
  expect(back.columns.at(-1).type).toBe('DECIMAL(38,0)[]');
});

test('text stays text in a spreadsheet, and what Excel can hold is typed', async () => {
  const { open } = await resultsApp();
  const { save } =
    await open(`SELECT '=1+1' AS "=a", '''@x' AS b, '-5' AS b, '_x0041_' || chr(1) || ' <&🦆' AS c, -12.50 AS d,
    true AS e, TIMESTAMP '2024-01-01 12:00:00' AS f, DATE '1900-01-01' AS g, '' AS h, NULL AS i`);
  expect(text(await save('csv'))).toBe(
    `'=a,b,b,c,d,e,f,g,h,i\n'=1+1,''@x,-5,_x0041_\x01 <&🦆,-12.50,true,2024-01-01T12:00:00,1900-01-01,"",\n`,
  );
  const [sheet] = sheets(await save('xlsx'));
  expect(sheet['!data'][1].map(({ t, v, f }) => [t, v, f])).toEqual(
    [
      ['s', '=1+1'],
      ['s', "'@x"],
      ['s', '-5'],
      ['s', '_x0041_\x01 <&🦆'],
      ['n', -12.5],
      ['b', true],
      ['n', 45_292.5],
      ['s', '1900-01-01'],
      ['s', ''],
    ].map((cell) => [...cell, undefined]),
  );
});

test('an export has the sort and filters of the grid, even when nothing matches', async () => {
  const { open } = await resultsApp();
  const { save } = await open('SELECT range AS n, range AS n FROM range(20000)', 'lazily');
  const below = (value) => ({
    sort: [{ column: 0, descending: true }],
    filters: [{ column: 1, operator: '<', value }],
  });
  const expected = Array.from({ length: 9000 }, (_, index) => ({ n: 8999 - index, 'n:1': 8999 - index }));
  expect(JSON.parse(text(await save('json', below('9000'))))).toEqual(expected);
  const parquet = await open(`FROM read_parquet(${literal(await save('parquet', below('9000')))})`);
  expect(await parquet.page({}, 8998)).toEqual([
    ['1', '1'],
    ['0', '0'],
  ]);
  expect(text(await save('csv', below('0')))).toBe('n,n\n');
  expect(sheets(await save('xlsx', below('0'))).map(grid)).toEqual([[['n', 'n']]]);
});

test('rows past the end of a sheet go on to the next', async () => {
  const { lakehouse, root } = await openWorkspace();
  const path = join(root, 'out.xlsx');
  const notice = await streamQuery(lakehouse, 'SELECT range AS n FROM range(5)', (rows) =>
    writeXlsx(rows, path, 2),
  );
  expect(notice).toContain('continues over 3 sheets');
  expect(sheets(path).map((sheet) => grid(sheet).flat())).toEqual([
    ['n', 0, 1],
    ['n', 2, 3],
    ['n', 4],
  ]);
});

test('a failed or cancelled export leaves the old file, and nothing else', async () => {
  const { app, open, saved } = await resultsApp();
  writeFileSync(join(saved, 'out.xlsx'), 'old');
  const long = await open("SELECT repeat('x', if(range = 2999, 32768, 1)) AS v FROM range(3000)");
  await expect(long.save('xlsx')).rejects.toThrow('Row 3,000 of column "v" has 32,768 characters');

  const large = await open('SELECT hash(range) FROM range(200000000)', 'lazily');
  for (const format of ['csv', 'xlsx', 'parquet']) {
    const controller = new AbortController();
    const timer = setTimeout(() => controller.abort(), 300);
    const stop = app.subscribe(({ type }) => type === 'export-progress' && controller.abort());
    await expect(large.ask('export', { format, name: 'out' }, controller.signal)).rejects.toMatchObject({
      code: 'cancelled',
    });
    clearTimeout(timer);
    stop();
  }
  expect(readdirSync(saved)).toEqual(['out.xlsx']);
  expect(text(join(saved, 'out.xlsx'))).toBe('old');
});

test('an error part of the way through the rows is not a short file', async () => {
  const { open, saved } = await resultsApp();
  const { save } = await open("SELECT if(range = 290000, error('late'), 1) FROM range(300000)", 'lazily');
  await expect(save('csv')).rejects.toThrow(/late|rows could be read/);
  expect(readdirSync(saved)).toEqual([]);
});

test('nothing is written into the lake, by any route', async () => {
  const { root } = await openWorkspace();
  mkdirSync(join(root, 'lake'));
  symlinkSync(join(root, 'lake'), join(root, 'link'), 'junction');
  const write = (path) => writeWhole(root, join(root, path), async () => {});
  for (const path of ['lake/a.csv', 'link/a.csv', 'link/gold/t/a.parquet']) {
    await expect(write(path)).rejects.toThrow('is in the lake folder');
  }
  await expect(write('missing/a.csv')).rejects.toMatchObject({ code: 'storage' });
  await write('lake.csv');
  expect(readdirSync(join(root, 'lake'))).toEqual([]);
});

test("a browser's download works once", async () => {
  const { app, open } = await resultsApp('browser');
  const server = await startServer(app, async () => undefined, 0);
  onTestFinished(() => server.close());
  const { url } = await (await open('SELECT 1 AS n')).ask('export', { format: 'csv', name: 'año/"x\r\n' });
  const response = await fetch(new URL(url, server.url));
  expect(response.headers.get('content-disposition')).toBe("attachment; filename*=UTF-8''a%C3%B1o__x__.csv");
  expect(await response.text()).toBe('n\n1\n');
  expect((await fetch(new URL(url, server.url))).status).toBe(404);
});
