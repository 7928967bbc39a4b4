// format-1/ is a workspace as Tarn stored it in that format. It is never rebuilt or edited: if a change fails
// these tests, it needs a migration.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sql, tarnJson } from '#support/cli';
import { tempDirectory } from '#support/fixtures';
import { writeFiles } from '#support/temp';

const TOTALS = 'SELECT name, points::INTEGER AS points, term::VARCHAR AS term FROM gold.totals ORDER BY name';

function storedWorkspace() {
  const root = tempDirectory();
  cpSync(join(import.meta.dirname, 'format-1'), root, { recursive: true, preserveTimestamps: true });
  return root;
}

async function run(root) {
  const { steps } = await tarnJson(root, ['run', '--json']);
  return Object.fromEntries(
    steps.map(({ name, status, rows }) => [name, status === 'built' ? rows : status]),
  );
}

test('its tables, view, rejects and old versions read as they were stored', async () => {
  const root = storedWorkspace();
  // North has order 1 and nine orders of 1 to 9. South has order 2, corrected from 20 to 70. The rate is 2.
  expect(await sql(root, TOTALS)).toEqual([
    { name: 'North', points: 2 * (10 + 45), term: '1 day' },
    { name: 'South', points: 2 * 70, term: '1 day' },
  ]);
  const [others] = await sql(
    root,
    `SELECT (FROM gold.best) AS best,
       (SELECT raw FROM bronze.sales_rejected) AS rejected,
       (SELECT count(*) FROM bronze.sales AT (VERSION => 3)) AS early,
       (SELECT list(amount ORDER BY dbt_valid_from) FROM snapshots.order_history WHERE id = 2) AS states`,
  );
  expect(others).toEqual({ best: 'South', rejected: '3,01,5,too many', early: 2 + 3, states: [20, 70] });
});

test('a run rebuilds nothing and repeats no row, and the next file is added to what is there', async () => {
  const root = storedWorkspace();
  expect(new Set(Object.values(await run(root)))).toEqual(new Set(['unchanged']));

  writeFiles(root, { 'inbox/shop/d.csv': 'id,region,amount\n1,02,30\n' });
  expect(await run(root)).toMatchObject({
    'bronze.sales': 1,
    'silver.orders': 1,
    'silver.regions': 'unchanged',
  });
  expect(await sql(root, TOTALS)).toMatchObject([{ points: 2 * 45 }, { points: 2 * (70 + 30) }]);
});
