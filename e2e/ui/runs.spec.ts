import { writeFiles } from '../support/temp.ts';
import { expect, expectAccessible, goTo, test } from './fixtures.ts';

const ORDERS = 'pipelines/shop/models/silver/orders.sql';
const TOTALS = 'pipelines/shop/models/gold/totals.sql';

const shop = (totals: string) => ({
  'pipelines/shop/pipeline.yml': '',
  [ORDERS]: 'select i as id from range(1234) as t(i)',
  [TOTALS]: totals,
});

test('a run shows its progress, survives a reload and can be cancelled', async ({ page, launch }) => {
  const endless = "select max(hash(id, j)) as most from {{ ref('orders') }}, range(1000000000000) as u(j)";
  await launch({ workspace: 'empty', files: shop(endless), route: '#/lake' });
  await expect(page.getByText('No tables yet')).toBeVisible();
  await page.getByRole('button', { name: 'Run', exact: true }).click();

  const panel = page.getByRole('dialog', { name: 'Latest run' });
  const step = (name: string) => panel.getByRole('listitem').filter({ hasText: name });
  await expect(step('silver.orders')).toContainText('1,234 rows');
  await expect(step('gold.totals').getByRole('img', { name: 'Running' })).toBeVisible();
  await expect(page.getByRole('row', { name: 'silver.orders' })).toContainText('1,234');

  await page.reload();
  await page.getByRole('button', { name: '1 of 2 steps' }).click();
  await panel.getByRole('button', { name: 'Cancel' }).click();
  await expect(panel.getByText('Cancelled', { exact: true })).toBeVisible();
  await expect(page.getByRole('button', { name: 'Run', exact: true })).toBeEnabled();
  await expect(page.getByRole('row', { name: 'gold.totals' })).toBeHidden();
});

test('a broken model is shown with its file and line, until it is fixed', async ({ page, launch }) => {
  const { root } = await launch({ workspace: 'empty', files: shop("select id\nfrom {{ ref('ordres') }}") });
  await expect(page.getByRole('main').getByText(`${TOTALS}:2`)).toBeVisible();
  await page.getByRole('button', { name: 'Run pipeline' }).click();
  await expect(page.getByRole('region', { name: 'Notifications' })).toContainText(`${TOTALS}:2`);

  writeFiles(root, { [TOTALS]: "select\n  id,\n  missing\nfrom {{ ref('orders') }}" });
  await page.getByRole('button', { name: 'Run', exact: true }).click();
  const panel = page.getByRole('dialog', { name: 'Latest run' });
  await expect(panel).toContainText(`${TOTALS}:3`);
  await expect(page.getByText('The run could not start', { exact: true })).toBeHidden();
  await expectAccessible(page);
  await panel.getByRole('link').click();
  await expect(page.getByRole('complementary', { name: 'Step' })).toContainText(`${TOTALS}:3`);

  writeFiles(root, { [TOTALS]: "select count(*) as orders from {{ ref('orders') }}" });
  await goTo(page, 'Pipelines');
  await page.getByRole('button', { name: 'Run pipeline' }).click();
  await expect(
    page.getByRole('region', { name: 'Graph' }).getByRole('link', { name: 'totals Built' }),
  ).toContainText('1 row');
});

test('a run takes params and a selection, and logs each step', async ({ page, launch }) => {
  const files = {
    'pipelines/p/pipeline.yml': 'params: { size: 1 }',
    'pipelines/p/models/gold/a.sql': "from range({{ var('size') }})",
    'pipelines/p/models/gold/b.sql': 'select 1 as n',
  };
  await launch({ workspace: 'empty', files, route: '#/runs' });
  await page.getByRole('button', { name: 'Run with options' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Tables').fill('gold.a');
  await dialog.getByLabel('size').fill('many');
  await dialog.getByRole('button', { name: 'Run', exact: true }).click();
  await expect(dialog.getByRole('alert')).toContainText('must be a number');
  await expectAccessible(page);
  await dialog.getByLabel('size').fill('7');
  await dialog.getByRole('button', { name: 'Run', exact: true }).click();
  await expect(page.getByRole('log', { name: 'Step log' })).toContainText('rows written: 7');
  await expect(page.getByRole('list', { name: 'Steps' }).getByRole('link')).toHaveCount(1);
});

test('a run can be sent to Spark, and each step shows its engine', async ({ page, launch }) => {
  const files = {
    'pipelines/shop/pipeline.yml': '',
    [ORDERS]: "{{ config(engine='duckdb') }} select 1 as id",
    [TOTALS]: "select count(*) as n from {{ ref('orders') }}",
  };
  await launch({ workspace: 'empty', files, route: '#/runs' });
  await page.getByRole('banner').getByRole('button', { name: 'Run with options' }).click();
  const dialog = page.getByRole('dialog', { name: 'Run with options' });
  await dialog.getByLabel('Engine').selectOption('Spark');
  await expect(dialog).toContainText('set SPARK_REMOTE');
  await dialog.getByRole('button', { name: 'Run', exact: true }).click();

  const main = page.getByRole('main');
  await expect(main.getByRole('link', { name: /totals.*Spark.*failed/ })).toBeVisible();
  await expect(main).toContainText('No Spark cluster is configured');
  await main.getByRole('link', { name: /orders.*DuckDB/ }).click();
  await expect(main).toContainText('DuckDB, because its settings say engine: duckdb');
  await expectAccessible(page);
});
