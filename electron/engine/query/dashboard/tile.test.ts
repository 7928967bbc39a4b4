import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { makeTempDirectory, removeDirectory, writeFiles } from '#support/temp';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { literal } from '../../compute/sql.ts';
import { runPipelines } from '../../run/run.ts';
import { loadDashboard } from '../../workspace/dashboard/dashboards.ts';
import { openLakehouse } from '../../workspace/lakehouse.ts';
import { resolveFilters } from './filters.ts';
import { queryTile } from './tile.ts';

const root = makeTempDirectory();
let lakehouse;

beforeAll(async () => {
  writeFiles(root, {
    'tarn.yml': 'version: 1\n',
    'private.csv': 'a\n1\n',
    'pipelines/shop/pipeline.yml': '',
    'pipelines/shop/models/gold/sales.sql': `select * from (values
      ('Lima', date '2024-01-01', 1), ('Lima', date '2024-02-01', 2), ('O''Hara', date '2024-03-01', 4)) t(city, day, n)`,
    'pipelines/later/pipeline.yml': '',
    'pipelines/later/models/gold/unbuilt.sql': 'select 1 as n',
  });
  lakehouse = await openLakehouse(root);
  expect((await runPipelines(lakehouse, { pipeline: 'shop' })).status).toBe('success');
});

afterAll(() => {
  lakehouse.close();
  removeDirectory(root);
});

async function open({
  sql = 'select 1',
  chart = { type: 'table' },
  filters = [],
  choices = {},
  runDate,
  signal,
  timeout,
}) {
  const text = stringify({ tiles: [{ title: 'T', sql, chart, timeout }], filters }, { lineWidth: 0 });
  writeFiles(root, { 'pipelines/shop/dashboards/d.yml': text });
  const dashboard = await loadDashboard(root, 'shop/d.yml');
  const resolved = await resolveFilters(lakehouse, dashboard, { choices, runDate });
  if (resolved.status !== 'ready') return resolved;
  return { ...resolved, ...(await queryTile(lakehouse, dashboard.tiles[0], resolved.parameters, signal)) };
}

const rowsOf = async (options) => (await open(options)).result.rows;

describe('filters', () => {
  const city = { name: 'city', options: 'select distinct city from gold.sales order by 1' };
  const day = {
    name: 'day',
    options: "select day, strftime(day, '%b') from gold.sales where city = $city order by 1",
  };
  const chained = {
    filters: [city, day],
    sql: 'select n, $day + 1 from gold.sales where city = $city and day = $day;',
  };

  test('options follow earlier filters, and values keep their type', async () => {
    expect(await open({ ...chained, choices: { day: '2024-02-01' } })).toMatchObject({
      options: { day: { options: [{ label: 'Jan' }, { value: '2024-02-01', label: 'Feb' }] } },
      result: { rows: [['2', '2024-02-02']] },
      tables: ['gold.sales'],
    });
  });

  test('a choice that is no longer offered gives way to the default', async () => {
    expect(await rowsOf({ ...chained, choices: { city: "O'Hara", day: '2024-02-01' } })).toEqual([
      ['4', '2024-03-02'],
    ]);
  });

  test('text is bound, and a $name in a string or comment is left alone', async () => {
    const note = "'; drop table gold.sales; -- $city";
    const filters = [{ name: 'note', type: 'text' }];
    expect(await rowsOf({ filters, choices: { note }, sql: "select $note, '$cost' -- $other" })).toEqual([
      [note, '$cost'],
    ]);
  });

  test('a multiselect binds a list, and NULL for all', async () => {
    const filters = [{ name: 'ns', type: 'multiselect', options: [1, 2, 4], default: [1, 4] }];
    const sql = 'select sum(n) from gold.sales where $ns is null or n in $ns';
    expect(await rowsOf({ filters, sql })).toEqual([['5']]);
    expect(await rowsOf({ filters, sql, choices: { ns: null } })).toEqual([['7']]);
  });

  test('$run_date is a date or a typed NULL', async () => {
    const filters = [
      { name: 'day', type: 'date', default: { sql: 'select coalesce($run_date, max(day)) from gold.sales' } },
    ];
    const sql = 'select $day, year($run_date)';
    expect(await rowsOf({ filters, sql })).toEqual([['2024-03-01', null]]);
    expect(await rowsOf({ filters, sql, runDate: '2023-05-06' })).toEqual([['2023-05-06', '2023']]);
  });

  test('options are capped, and a default beyond the cap still holds', async () => {
    const { options, parameters } = await open({
      filters: [{ name: 'n', options: 'from range(5000)', default: 4000 }],
    });
    expect([options.n.options.length, options.n.capped, parameters.n.value]).toEqual([1000, true, '4000']);
  });
});

describe('results', () => {
  test('values are exact and times are UTC', async () => {
    const sql = `select 9007199254740993, 12345678901234567890.10, 0.1::float, timestamptz '2024-01-01 00:30:00+02', null`;
    expect(await rowsOf({ sql })).toEqual([
      ['9007199254740993', '12345678901234567890.10', '0.1', '2023-12-31T22:30:00Z', null],
    ]);
  });

  test('a long series keeps its ends, peaks and gaps, with all series at the same x', async () => {
    const { result } = await open({
      chart: { type: 'line', x: 'x', y: 'y', series: 's' },
      filters: [{ name: 'n', options: [100_000] }],
      sql: `select timestamp '2024-01-01' + to_seconds(i) as x, s, i,
        case when s = 'a' and i = 31337 then 99 when s = 'b' and i = 77777 then -99 when i = 50505 then null else sin(i) end as y
        from range($n) t(i), (values ('a'), ('b')) u(s)`,
    });
    expect(result.reduced).toEqual({ method: 'peaks', totalRows: 200_000 });
    expect(result.rows.length).toBeLessThan(4000);
    const at = (i) => result.rows.filter((row) => row[2] === String(i)).map((row) => row[3]);
    expect([at(0).length, at(99_999).length, at(50_505)]).toEqual([2, 2, [null, null]]);
    expect([...at(31_337), ...at(77_777)]).toEqual(expect.arrayContaining(['99', '-99']));
  });

  test('other caps keep the order, and give the true count', async () => {
    const sql = 'select i from range(30000) t(i) order by i desc';
    const table = (await open({ sql })).result;
    expect([table.rows[0], table.rows.length, table.reduced]).toEqual([
      ['29999'],
      1000,
      { method: 'first', totalRows: 30_000 },
    ]);
    const scatter = (await open({ sql, chart: { type: 'scatter', x: 'i', y: 'i' } })).result;
    expect([scatter.rows.length, scatter.reduced.method]).toEqual([2000, 'sample']);
    expect(scatter.rows.filter(([i]) => Number(i) < 15_000).length).toBeGreaterThan(800);
  });

  test('a table that a pipeline has yet to build is a state, and a misspelt one an error', async () => {
    const notBuilt = { status: 'not-built', table: 'gold.unbuilt', pipeline: 'later' };
    expect(await open({ sql: 'from gold.unbuilt' })).toMatchObject(notBuilt);
    expect(await open({ sql: 'from gold.unbuilt, gold.sales' })).toMatchObject(notBuilt);
    expect(await open({ filters: [{ name: 'n', options: 'from gold.unbuilt' }] })).toEqual(notBuilt);
    await expect(open({ sql: 'from gold.salez' })).rejects.toThrow(/salez/);
  });

  test.each([
    [{ sql: 'select n,\n  nope\nfrom gold.sales' }, 5, /nope/],
    [{ sql: 'select $town' }, 3, /\$town/],
    [{ sql: 'from gold.sales', chart: { type: 'bar', x: 'town', y: 'n' } }, 4, /no column "town"/],
    [{ sql: 'from gold.sales', chart: { type: 'bar', x: 'n', y: 'city' } }, 4, /needs numbers/],
  ])('error %# is placed in the file', async (options, line, message) => {
    await expect(open(options)).rejects.toMatchObject({
      problem: { file: 'pipelines/shop/dashboards/d.yml', line, message: expect.stringMatching(message) },
    });
  });

  test('a query stops at its time limit', async () => {
    const sql = 'select sum(hash(i)) from range(1e13::bigint) t(i)';
    await expect(open({ sql, timeout: 0.3 })).rejects.toThrow('time limit of 0.3 s');
  });

  test('a query can be cancelled', async () => {
    const slow = open({
      sql: 'select sum(hash(i)) from range(1e13::bigint) t(i)',
      signal: AbortSignal.timeout(300),
    });
    await expect(slow).rejects.toMatchObject({ code: 'cancelled' });
  });
});

test("a dashboard's SQL reads only the lake, and writes nothing", async () => {
  const before = readdirSync(root, { recursive: true }).filter((path) => path.startsWith('lake'));
  const inLake = literal(join(root, 'lake', 'out.csv'));
  for (const [sql, message] of [
    [`from read_csv(${literal(join(root, 'private.csv'))})`, /only lake tables/],
    [`from read_csv(${literal(`${root}/lake/../private.csv`)})`, /only lake tables/],
    [`from 'private.csv'`, /only lake tables/],
    [`copy (select 1) to ${inLake}`, /single SELECT/],
    [`select 1; copy (select 1) to ${inLake}`, /single SELECT/],
    [`from enable_logging(storage = 'file', storage_path = ${inLake})`, /cannot run here/],
    [`from query('select 1')`, /cannot run here/],
  ]) {
    await expect(open({ sql })).rejects.toThrow(message);
    await expect(open({ filters: [{ name: 'n', options: sql }] })).rejects.toThrow(message);
  }
  expect(readdirSync(root, { recursive: true }).filter((path) => path.startsWith('lake'))).toEqual(before);
});
