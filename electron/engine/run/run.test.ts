import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openWorkspace, statuses, stepOf } from '#support/workspace';
import { listRuns } from './record/run-log.ts';
import { clearSample, sampledPipelines } from './sample/sample.ts';
import { testPublished } from './gate/table-tests.ts';

const ENDLESS = 'select sum(hash(range) % 2) as n from range(1000000000000)';
const gold = (name: string, pipeline = 'p') => `pipelines/${pipeline}/models/gold/${name}.sql`;

const shop = {
  'pipelines/p/pipeline.yml': 'params: { factor: 1 }\nsources:\n  sales:',
  'pipelines/p/models/silver/orders.sql': `{{ config(materialized='incremental', unique_key='id') }}
    select id, arg_max(amount, _source_file) * {{ var('factor') }} as amount
    from {{ changes(source('bronze', 'sales')) }} group by id`,
  [gold('total')]: "select sum(amount) as total from {{ ref('orders') }}",
  'pipelines/p/models/schema.yml': `models:
  - name: orders
    columns:
      - name: amount
        data_tests:
          - accepted_range: { min_value: 0 }
          - accepted_range: { max_value: 100, name: modest, config: { severity: warn } }`,
  'inbox/p/1.csv': 'id,amount\n1,10\n2,20\n',
};

describe('what runs', () => {
  test('a second run changes nothing, even without .tarn', async () => {
    const { root, run, rows } = await openWorkspace(shop);
    expect(Object.values(statuses(await run()))).toEqual(['built', 'built', 'built']);
    rmSync(join(root, '.tarn'), { recursive: true });
    expect(Object.values(statuses(await run()))).toEqual(['unchanged', 'unchanged', 'unchanged']);
    expect(await rows('from gold.total')).toEqual([{ total: 30 }]);
  });

  test('an increment reads only what arrived, and a changed param rebuilds', async () => {
    const { run, rows, write } = await openWorkspace(shop);
    await run();
    write({ 'inbox/p/2.csv': 'id,amount\n2,25\nragged,1,1\n' });
    const second = await run();
    expect(stepOf(second, 'bronze.sales').inputs).toMatchObject([{ rows: 2, loaded: 1, rejected: 1 }]);
    expect(stepOf(second, 'silver.orders').rows).toBe(1);
    expect(await rows('from gold.total')).toEqual([{ total: 35 }]);
    expect(await rows('select line from bronze.sales_rejected')).toEqual([{ line: 3 }]);

    expect(statuses(await run({ params: { factor: '2' } }))).toEqual({
      'bronze.sales': 'unchanged',
      'silver.orders': 'built',
      'gold.total': 'built',
    });
    expect(await rows('from gold.total')).toEqual([{ total: 70 }]);
  });

  test('a later file widens any column, to text if need be, and no value changes', async () => {
    const { run, rows, write } = await openWorkspace({
      'pipelines/p/pipeline.yml': 'sources:\n  t:',
      'inbox/p/1.jsonl': '{"zip":10115,"id":9007199254740993,"on":true,"at":{"n":1},"tags":[1]}',
    });
    await run();
    write({ 'inbox/p/2.jsonl': '{"zip":"01067","id":2.5,"on":3,"at":{"n":"x"},"tags":"none"}' });
    expect(stepOf(await run(), 'bronze.t').error).toBeUndefined();
    expect(await rows("select columns(c -> c[1] != '_') from bronze.t order by _source_file")).toEqual([
      { zip: '10115', id: '9007199254740993', on: 'true', at: { n: '1' }, tags: '[1]' },
      { zip: '01067', id: '2.5', on: '3', at: { n: 'x' }, tags: 'none' },
    ]);
  });

  test('a full refresh keeps the rows of files that have left the inbox', async () => {
    const { root, run, rows } = await openWorkspace(shop);
    await run();
    rmSync(join(root, 'inbox'), { recursive: true });
    expect(Object.values(statuses(await run({ fullRefresh: true })))).toEqual([
      'unchanged',
      'built',
      'built',
    ]);
    expect(await rows('from gold.total')).toEqual([{ total: 30 }]);
  });

  test('a deleted table is built again, and what follows its changes starts over', async () => {
    const { root, run, rows, write } = await openWorkspace(shop);
    await run();
    rmSync(join(root, 'lake/bronze/sales'), { recursive: true });
    write({ 'inbox/p/1.csv': 'id,amount\n7,7\n' });
    await run();
    expect(await rows('from silver.orders')).toEqual([{ id: 7, amount: 7 }]);
  });

  test('each run date adds to an incremental table', async () => {
    const { run, rows } = await openWorkspace({
      [gold('days')]: "{{ config(materialized='incremental') }} select {{ run_date | literal }} as day",
    });
    for (const date of ['2025-01-01', '2025-01-02', '2025-01-02']) await run({ date });
    expect(await rows('from gold.days order by day')).toEqual([{ day: '2025-01-01' }, { day: '2025-01-02' }]);
  });

  test('a model that reads a file by path is never taken as unchanged', async () => {
    const { run, rows, write } = await openWorkspace({
      [gold('a')]: "from read_csv('rates.csv')",
      'rates.csv': 'n\n1\n',
    });
    await run();
    write({ 'rates.csv': 'n\n2\n' });
    await run();
    expect(await rows('from gold.a')).toEqual([{ n: 2 }]);
  });

  test("another pipeline's table is built only if it is missing", async () => {
    const { run, write } = await openWorkspace({
      [gold('a')]: "from {{ ref('b') }}",
      [gold('b', 'q')]: 'select 1 as n',
      [gold('broken', 'r')]: '{% if %}',
    });
    expect(statuses(await run({ pipeline: 'p' }))).toEqual({ 'gold.b': 'built', 'gold.a': 'built' });
    write({ [gold('b', 'q')]: 'select 2 as n' });
    expect(statuses(await run({ pipeline: 'p' }))).toEqual({ 'gold.a': 'unchanged' });
    await expect(run()).rejects.toMatchObject({ problem: { file: gold('broken', 'r') } });
  });

  test('clearing the sample leaves real rows, in every layer', async () => {
    const { root, lakehouse, run, rows } = await openWorkspace({
      ...shop,
      'pipelines/p/sample/s.csv.sql': 'select 9 as id, 5 as amount',
      'inbox/p/sample/s.csv': 'id,amount\n9,5\n',
    });
    await run();
    expect([await sampledPipelines(root), await rows('from gold.total')]).toEqual([['p'], [{ total: 35 }]]);
    await clearSample(lakehouse);
    await run();
    expect([await sampledPipelines(root), await rows('from gold.total')]).toEqual([[], [{ total: 30 }]]);
  });
});

describe('tests gate the commit', () => {
  test('a failure keeps the last version, skips dependants and leaves no file', async () => {
    const { root, run, rows, write } = await openWorkspace(shop);
    await run();
    const files = () => readdirSync(join(root, 'lake/silver/orders'), { recursive: true }).map(String).sort();
    const before = files();
    write({ 'inbox/p/2.csv': 'id,amount\n3,-1\n' });
    const failed = await run();
    expect([failed.status, statuses(failed)]).toEqual([
      'failed',
      { 'bronze.sales': 'built', 'silver.orders': 'failed', 'gold.total': 'skipped' },
    ]);
    expect(stepOf(failed, 'silver.orders').tests[0]).toMatchObject({
      status: 'fail',
      failures: 1,
      problems: [{ line: 6 }],
    });
    expect(files()).toEqual(before);

    write({ 'inbox/p/3.csv': 'id,amount\n3,1\n' });
    await run();
    expect(await rows('from gold.total')).toEqual([{ total: 31 }]);
  });

  test('a warning publishes, and is repeated while it is true', async () => {
    const { run } = await openWorkspace({ ...shop, 'inbox/p/2.csv': 'id,amount\n3,500\n' });
    for (const status of ['built', 'unchanged']) {
      expect(stepOf(await run(), 'silver.orders')).toMatchObject({
        status,
        tests: [{ status: 'pass' }, { status: 'warn' }],
      });
    }
  });

  test('a new test is run on an unchanged table', async () => {
    const { lakehouse, run, write } = await openWorkspace(shop);
    await run();
    write({
      'pipelines/p/tests/big.sql':
        "select 'Only ' || total as message from {{ ref('total') }} where total < 99",
    });
    const problems = [{ file: 'pipelines/p/tests/big.sql', message: 'Only 30' }];
    expect(stepOf(await run(), 'gold.total')).toMatchObject({ status: 'failed', tests: [{ problems }] });
    expect((await testPublished(lakehouse, {})).map(({ status }) => status)).toEqual([
      'pass',
      'pass',
      'fail',
    ]);
  });

  test('each built-in test finds exactly its rows', async () => {
    const { run } = await openWorkspace({
      [gold('parent')]: 'select unnest([1, 2, null]) as id',
      [gold('a')]:
        `from (values (1, 'x'), (1, 'it''s'), (3, 'z'), (null, null), (null, null)) t(id, "order")`,
      'pipelines/p/models/s.yml': `models:
  - name: a
    tests: [{ unique_combination: { columns: [id, '"order"'] } }]
    columns:
      - name: id
        tests:
          - not_null
          - unique
          - not_null: { where: "id = 1" }
          - relationships: { arguments: { to: "ref('parent')", field: id } }
          - accepted_range: { min_value: 1, max_value: 9, inclusive: false }
      - name: order
        tests: [{ accepted_values: { values: [x, "it's", null] } }]`,
    });
    expect(stepOf(await run(), 'gold.a').tests.map(({ failures }) => failures)).toEqual([
      2, 1, 0, 1, 2, 1, 1,
    ]);
  });
});

describe('errors', () => {
  test.each([
    [
      "{{ config(\n  partition_by=[]\n) }}\nselect n,\n  nope\nfrom {{ ref('base') }}",
      { line: 5, column: 3 },
    ],
    [
      "select\n{% for i in [1, 2] %}\n  {{ i }} as c{{ i }},\n{% endfor %}\n  n\nfrom {{ ref('base') }} where nope",
      { line: 6, column: 30 },
    ],
    ['select 1,\n  2 3', { line: 2, column: 5 }],
    ["select\n  cast(n || 'x' as int) as m\nfrom {{ ref('base') }}", { line: 2 }],
    ['select *\nfrom gold.base', { line: 2, hint: expect.stringContaining('ref(') }],
    ['drop table x', { message: 'Only a single SELECT can run here.' }],
  ])('%j fails at its place, and other steps go on', async (text, place) => {
    const { run } = await openWorkspace({ [gold('base')]: 'select 1 as n', [gold('a')]: text });
    const result = await run();
    expect(statuses(result)).toEqual({ 'gold.base': 'built', 'gold.a': 'failed' });
    expect(stepOf(result, 'gold.a').error).toMatchObject({ file: gold('a'), ...place });
  });

  test.each([
    { pipeline: 'nope' },
    { params: { factr: '1' } },
    { params: { factor: 'x' } },
    { date: '2025-02-30' },
  ])('%j is wrong usage, and is not logged as a run', async (request) => {
    const { root, run } = await openWorkspace(shop);
    await expect(run(request)).rejects.toMatchObject({ code: 'usage' });
    expect(await listRuns(root)).toEqual([]);
  });
});

test('steps run side by side, a second run names the holder, and cancel stops them', async () => {
  const { root, lakehouse, run, write } = await openWorkspace({
    [gold('a')]: ENDLESS,
    [gold('b')]: ENDLESS,
    [gold('c')]: "from {{ ref('a') }}",
  });
  const controller = new AbortController();
  const writing = new Set();
  const onEvent = (event) => event.step?.detail === 'building: first build' && writing.add(event.step.name);
  const first = run({}, { signal: controller.signal, onEvent });
  await expect.poll(() => writing.size, { timeout: 30_000 }).toBe(2);

  const [running] = await listRuns(root);
  expect(running.status).toBe('running');
  await expect(run()).rejects.toThrow(`already running: ${running.id}`);

  controller.abort();
  const result = await first;
  expect([result.status, ...Object.values(statuses(result))]).toEqual([
    'cancelled',
    'skipped',
    'skipped',
    'skipped',
  ]);
  expect(await lakehouse.lake.tables()).toEqual([]);

  write({ [gold('a')]: 'select 1 as n', [gold('b')]: 'select 1 as n' });
  await run();
  expect((await listRuns(root)).map(({ status }) => status)).toEqual(['success', 'cancelled']);
});
