import { sql, tarn } from '../support/cli.ts';
import { writeFiles } from '../support/temp.ts';
import { expect, expectAccessible, test } from './fixtures.ts';

const ORDERS = 'pipelines/shop/models/silver/orders.sql';

const SHOP = {
  'pipelines/shop/pipeline.yml': 'sources:\n  sales:',
  'inbox/shop/1.jsonl': '{"id": 1}\n{"id": \n',
  [ORDERS]: "select i as id, case when i % 4 > 0 then 'paid' end as state from range(1000) as t(i)",
  'pipelines/shop/models/gold/totals.sql': "select count(*) as orders from {{ ref('orders') }}",
  'pipelines/shop/models/schema.yml': `models:
  - name: orders
    columns:
      - { name: id, description: The order number, data_tests: [unique] }
      - { name: state, data_tests: [not_null: { severity: warn }] }`,
};

const cellsOf = (page, grid) => page.getByRole('grid', { name: grid }).getByRole('gridcell');
const openTab = (page, name) => page.getByRole('tab', { name }).click();

async function run(root: string, files = {}) {
  writeFiles(root, files);
  expect(await tarn(root, ['run'])).toMatchObject({ code: 0 });
}

test('a table built from the command line appears, and can be sorted, filtered and profiled', async ({
  page,
  launch,
}) => {
  const files = { ...SHOP, 'lake/gold/broken/_delta_log/00000000000000000000.json': '{"add":' };
  const { root } = await launch({ workspace: 'empty', files, route: '#/lake' });
  await expect(page.getByRole('link', { name: 'Cannot be read broken' })).toBeVisible();
  await run(root);
  await page.getByRole('link', { name: 'silver.orders' }).click();

  const cells = cellsOf(page, 'Rows of silver.orders');
  const id = page.getByRole('columnheader', { name: 'id BIGINT' });
  await id.click();
  await expect(id).toHaveAttribute('aria-sort', 'ascending');
  await id.click();
  await expect(cells.first()).toHaveText('999');
  await page.getByRole('button', { name: 'Filter', exact: true }).click();
  await page.getByLabel('Condition').selectOption('<');
  await page.getByLabel('Value', { exact: true }).fill('500');
  await page.getByRole('button', { name: 'Apply' }).click();
  await expect(cells.first()).toHaveText('499');

  await openTab(page, 'Profile');
  await expect(page.getByRole('row', { name: 'id BIGINT' })).toContainText(/1,000unique.*min 0max 999/);
  await expect(page.getByRole('img', { name: 'Histogram of id' })).toBeVisible();
  await expect(page.getByRole('row', { name: 'state VARCHAR' })).toContainText(/25025 %.*paid750/);
  await expectAccessible(page);

  await openTab(page, 'Schema');
  await expect(page.getByRole('row', { name: 'id BIGINT' })).toContainText('The order number');
  await openTab(page, 'Files');
  await expect(cellsOf(page, 'Files').first()).toContainText('.parquet');
  await openTab(page, 'Lineage');
  await expect(page.getByRole('navigation', { name: 'Lineage' }).getByRole('link')).toContainText([
    'orders',
    'totals',
  ]);
  await openTab(page, 'Tests');
  await expect(page.getByRole('row', { name: 'not_null_orders_state' })).toContainText('250 failing rows');
  await expect(cellsOf(page, 'Rows that fail').nth(2)).toHaveText('4');

  await page.getByRole('link', { name: /^sales \d/ }).click();
  await openTab(page, 'Rejected');
  await expect(cellsOf(page, 'Rejected rows').nth(1)).toHaveText('1.jsonl');
});

test('two versions can be compared and one restored, while a run is going', async ({ page, launch }) => {
  const { root } = await launch({ workspace: 'empty', files: SHOP, route: '#/lake/silver.orders/history' });
  await run(root);
  await expect(page.getByRole('row', { name: 'first build' })).toBeVisible();
  await run(root, {
    [ORDERS]: `select i as id, case when i = 7 then 'void' when i % 4 > 0 then 'paid' end as state, 1 as shop
      from range(2, 1003) as t(i)`,
  });
  await expect(page.getByRole('row', { name: '1 latest' })).toContainText('+1,001');

  writeFiles(root, {
    'pipelines/shop/models/gold/slow.sql': 'select max(hash(i)) as most from range(1000000000000) as t(i)',
  });
  await page.getByRole('button', { name: 'Run', exact: true }).click();
  const panel = page.getByRole('dialog', { name: 'Latest run' });
  await expect(
    panel.getByRole('listitem').filter({ hasText: 'gold.slow' }).getByRole('img', { name: 'Running' }),
  ).toBeVisible();
  await page.keyboard.press('Escape');

  await page.getByRole('button', { name: 'Changes in version 1' }).click();
  await expect(page.getByRole('region', { name: 'Schema changes' })).toContainText('+ shop INTEGER');
  await expect(page.getByRole('radiogroup', { name: 'Differences' })).toHaveText('1 changed3 added2 removed');
  await expect(cellsOf(page, 'Changed cells')).toHaveText(['7', 'state', 'paid', 'void']);
  await page.getByRole('radio', { name: '2 removed' }).check();
  await expect(cellsOf(page, 'Removed rows')).toHaveText(['0', 'NULL', '1', 'paid']);

  await page.getByRole('button', { name: /\d of \d steps/ }).click();
  await panel.getByRole('button', { name: 'Cancel' }).click();
  await expect(panel.getByText('Cancelled', { exact: true })).toBeVisible();
  await page.keyboard.press('Escape');
  await expectAccessible(page);

  await openTab(page, 'History');
  await page.getByRole('button', { name: 'View version 0' }).click();
  await expect(cellsOf(page, 'Rows of silver.orders').first()).toHaveText('0');
  await page.getByRole('region', { name: 'Past version' }).getByRole('button', { name: 'Restore' }).click();
  await expect(page.getByRole('dialog')).toContainText('The next run will bring the table up to date again');
  await page.getByRole('button', { name: 'Restore', exact: true }).click();
  await expect(page.getByRole('row', { name: '2 latest' })).toContainText('restored version 0');
  expect(await sql(root, 'from silver.orders where id = 7')).toEqual([{ id: 7, state: 'paid' }]);
});
