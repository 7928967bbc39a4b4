import { cpSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect } from 'vitest';
import { runPipelines } from '../../../electron/engine/run/run.ts';
import { openLakehouse } from '../../../electron/engine/workspace/lakehouse.ts';
import { writeFiles } from '../temp.ts';

// A source with rejects, a merge fed by changes() and a table, and a model of what each holds after so many files.

export const SEED = Number(process.env.TARN_TEST_SEED ?? 20260129);

const PIPELINE = {
  'tarn.yml': 'version: 1\n',
  'pipelines/shop/pipeline.yml': 'sources:\n  sales:\n    files: {}\n',
  // It adds to its own totals, so a row that it is given twice, or never, shows for good.
  'pipelines/shop/models/silver/balances.sql': `
    {{ config(materialized='incremental', unique_key='account', change_data_feed=true) }}
    select account, sum(amount)::bigint as amount
    from (
      select account, amount from {{ changes(source('bronze', 'sales')) }}
      {% if is_incremental() %}
      union all
      select account, amount from {{ this }} semi join {{ changes(source('bronze', 'sales')) }} using (account)
      {% endif %}
    )
    group by account`,
  'pipelines/shop/models/gold/total.sql': `select count(*) as accounts, sum(amount) as amount from {{ ref('balances') }}`,
};

/** In the order in which a run commits them, each with the columns that are compared. */
const COLUMNS = {
  'bronze.sales_rejected': '_source_file, raw',
  'bronze.sales': 'account, amount',
  'silver.balances': 'account, amount',
  'gold.total': 'accounts, amount',
};
export const TABLES = Object.keys(COLUMNS);

const SALE = fc.record({
  account: fc.integer({ min: 1, max: 12 }),
  amount: fc.integer({ min: 1, max: 999 }),
});
const salesIn = (file: number) => fc.sample(SALE, { seed: SEED + file, numRuns: 5, unbiased: true });
const cutLine = (file: number) => `{"account": ${file}, "amount":`;

/** Puts the file with this number, from 1, in the inbox. */
export function dropFile(root: string, file: number) {
  const path = `inbox/shop/${file}.jsonl`;
  const lines = [...salesIn(file).map((sale) => JSON.stringify(sale)), cutLine(file)];
  writeFiles(root, { [path]: `${lines.join('\n')}\n` });
  // A file that has only just changed would be watched for a while first.
  utimesSync(join(root, path), 1e9, 1e9);
}

function modelAfter(count: number) {
  const files = Array.from({ length: count }, (_, index) => index + 1);
  const sales = files.flatMap(salesIn);
  const balances = new Map();
  for (const { account, amount } of sales) balances.set(account, (balances.get(account) ?? 0) + amount);
  return [
    files.map((file) => [`${file}.jsonl`, cutLine(file)]),
    sales.map(({ account, amount }) => [account, amount]),
    [...balances],
    [[balances.size, sales.reduce((sum, { amount }) => sum + amount, 0)]],
  ].map((rows) => (count === 0 ? undefined : rows.map(String).sort()));
}

export async function withLakehouse(root: string, work) {
  const lakehouse = await openLakehouse(root);
  try {
    return await work(lakehouse);
  } finally {
    lakehouse.close();
  }
}

function readTables({ lake, database }) {
  return database.withSession(async (session) => {
    const tables = [];
    for (const [name, columns] of Object.entries(COLUMNS)) {
      const table = lake.table(name);
      const snapshot = await table.latest();
      const rows = snapshot && (await session.rows(`SELECT ${columns} FROM (${await table.scan(snapshot)})`));
      tables.push(rows?.map((row) => String(Object.values(row))).sort());
    }
    return tables;
  });
}

/** Each table must hold exactly the first `count` files, or one fewer, and none may be ahead of its input. Gives how many are up to date. */
export async function expectWhole(lakehouse, count: number, when: string) {
  const [found, before, after] = [await readTables(lakehouse), modelAfter(count - 1), modelAfter(count)];
  const behind = found.findIndex((rows, index) => String(rows) !== String(after[index]));
  const advanced = behind < 0 ? TABLES.length : behind;
  expect(found, when).toEqual([...after.slice(0, advanced), ...before.slice(advanced)]);
  return advanced;
}

/** One plain run must bring every table to exactly the first `count` files. */
export async function expectConvergence(lakehouse, count: number, when: string) {
  const run = await runPipelines(lakehouse, {});
  expect(failuresOf(run), when).toEqual([]);
  expect(await readTables(lakehouse), when).toEqual(modelAfter(count));
}

export function failuresOf({ steps }) {
  return steps.flatMap(({ error }) => error ?? []);
}

/** Makes a workspace that has loaded the files before number `next`, and has that one waiting. */
export async function prepareWorkspace(root: string, next: number) {
  writeFiles(root, PIPELINE);
  await withLakehouse(root, async (lakehouse) => {
    for (let file = 1; file < next; file++) {
      dropFile(root, file);
      await expectConvergence(lakehouse, file, `loading file ${file}`);
    }
  });
  dropFile(root, next);
  return root;
}

export function copyWorkspace(from: string, to: string) {
  cpSync(from, to, { recursive: true, preserveTimestamps: true });
}
