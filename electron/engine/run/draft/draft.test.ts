import { describe, expect, test } from 'vitest';
import { openWorkspace, statuses, stepOf } from '#support/workspace';
import { checkDraft, preparePreview } from './draft.ts';
import { forecastRun } from '../forecast.ts';
import { prepareFailingRows, tableTests } from '../gate/table-tests.ts';

const total = 'pipelines/p/models/gold/total.sql';
const files = {
  'pipelines/p/pipeline.yml': 'sources:\n  sales:',
  'pipelines/p/models/silver/orders.sql':
    "{{ config(materialized='incremental') }} select amount from {{ changes(source('bronze', 'sales')) }}",
  [total]: "select sum(amount)::int as total from {{ ref('orders') }}",
  'pipelines/p/models/gold/other.sql': 'select 1 as n',
  'pipelines/p/tests/small.sql':
    "{{ config(severity='warn') }} select amount::int as amount from {{ ref('orders') }} where amount > 15",
  'inbox/p/1.csv': 'amount\n10\n20\n',
};

const rowsOf = ({ database }, preview) =>
  database.withSession(async (session) => session.rows(await preview.prepare(session)));

describe('drafts', () => {
  test('are checked at their line, and a syntax error shows before anything is built', async () => {
    const { lakehouse, run } = await openWorkspace(files);
    const check = (text: string) => checkDraft(lakehouse, { [total]: text }, total);
    const unknownColumn = "select\r\n  nope\r\nfrom {{ ref('orders') }}";
    expect(await check("select\n  1 2 from {{ ref('orders') }}")).toMatchObject([{ file: total, line: 2 }]);
    expect(await check(unknownColumn)).toEqual([]);
    await run({ select: ['sales'] });
    expect(await check(unknownColumn)).toMatchObject([{ line: 2, column: 3 }]);
    expect(await check("\nfrom {{ ref('x') }}")).toMatchObject([{ line: 2 }]);
    expect(await check(files[total])).toEqual([]);
  });

  test('a preview computes unbuilt models, and writes nothing', async () => {
    const { lakehouse, run } = await openWorkspace(files);
    await run({ select: ['bronze'] });
    const drafts = { [total]: "select max(amount)::int as top from {{ ref('orders') }};" };
    expect(await rowsOf(lakehouse, await preparePreview(lakehouse, drafts, total))).toEqual([{ top: 20 }]);
    expect(await lakehouse.lake.tables()).toEqual(['bronze.sales', 'bronze.sales_rejected']);
  });
});

test('the forecast names what is stale and why, and the run agrees', async () => {
  const { lakehouse, run, write } = await openWorkspace(files);
  await run();
  write({ 'inbox/p/2.csv': 'amount\n1\n' });
  expect(await forecastRun(lakehouse)).toEqual([
    { name: 'bronze.sales', action: 'load', reason: '2.csv is not loaded' },
    { name: 'silver.orders', action: 'update', reason: 'bronze.sales will change' },
    { name: 'gold.other', action: 'keep' },
    { name: 'gold.total', action: 'update', reason: 'silver.orders will change' },
  ]);
  expect(Object.values(statuses(await run()))).toEqual(['built', 'built', 'unchanged', 'built']);
  expect(new Set((await forecastRun(lakehouse)).map(({ action }) => action))).toEqual(new Set(['keep']));
});

test('selectors pick steps', async () => {
  const { run } = await openWorkspace(files);
  const picked = async (...select: string[]) => Object.keys(statuses(await run({ select })));
  expect(await picked('total')).toEqual(['bronze.sales', 'silver.orders', 'gold.total']);
  expect(await picked('total')).toEqual(['gold.total']);
  expect(await picked('1+gold.total')).toEqual(['silver.orders', 'gold.total']);
  expect(await picked('+orders other')).toEqual(['bronze.sales', 'silver.orders', 'gold.other']);
  expect(await picked('sales+,gold')).toEqual(['gold.total']);
  expect(await picked('GOLD.o*', 'silver')).toEqual(['silver.orders', 'gold.other']);
  await expect(picked('totl')).rejects.toMatchObject({
    code: 'usage',
    problem: { hint: 'Did you mean total?' },
  });
});

test("a table's tests give their failing rows, and its step logs them", async () => {
  const { lakehouse, run } = await openWorkspace(files);
  const { log } = stepOf(await run(), 'silver.orders');
  expect(log.map(({ level, message }) => (level === 'info' ? message : level))).toEqual([
    'Started',
    'Building: first build',
    'Testing',
    'warning',
    'Tests passed: 0 of 1',
    'Committing',
    'Published version 0; rows written: 2',
  ]);
  expect(await tableTests(lakehouse, 'silver.orders')).toMatchObject([
    { name: 'small', status: 'warn', failures: 1 },
  ]);
  expect(await rowsOf(lakehouse, await prepareFailingRows(lakehouse, 'silver.orders', 'small'))).toEqual([
    { amount: 20 },
  ]);
});
