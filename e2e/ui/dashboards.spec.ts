import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tarn } from '../support/cli.ts';
import { writeFiles } from '../support/temp.ts';
import { expect, expectAccessible, goTo, test } from './fixtures.ts';

const sales = (first) => `from (values
  ('North', 'Ash', 1, ${first}), ('North', 'Ash', 2, 20), ('North', 'Elm', 1, 30), ('North', 'Elm', 2, 40),
  ('South', '<b>Oak</b>', 1, 25)) t(region, shop, month, amount)`;

const files = {
  'pipelines/shop/pipeline.yml': '',
  'pipelines/shop/models/gold/sales.sql': sales(10),
  'pipelines/shop/dashboards/all.yml': readFileSync(join(import.meta.dirname, 'dashboards.yml'), 'utf8'),
  'pipelines/shop/dashboards/broken.yml': 'title: Broken\ntyles: []\n',
  'pipelines/unrun/pipeline.yml': '',
  'pipelines/unrun/models/gold/later.sql': 'select 1 as n',
};

// West of Greenwich, a date that was read in local time would fall on the day before.
test.use({ timezoneId: 'America/Lima' });

test('draws every kind of chart, filters it, and follows commits', async ({ page, launch }) => {
  const { root } = await launch({ workspace: 'empty', files, route: '#/dashboards' });
  const tile = (name) => page.getByRole('figure', { name, exact: true });
  const bars = '.recharts-bar-rectangle path';
  const tooltip = page.getByRole('tooltip');

  await expect(page.getByText('Not built yet')).toBeVisible();
  expect((await tarn(root, ['run', 'shop'])).code).toBe(0);

  await test.step('states', async () => {
    await expect(tile('Later')).toContainText('Not built yet');
    await expect(tile('Broken')).toContainText(/all\.yml:25.*nope/s);
  });

  await test.step('charts', async () => {
    await expect(tile('Total')).toContainText(/100 EUR.*\+25\.0% against target, 80 EUR/);
    // Two strokes around the NULL, and a dot for the value that stands alone.
    await expect(tile('Line').locator('.recharts-line-curve').first()).toHaveAttribute('d', /^(M[^M]+){2}$/);
    await expect(tile('Line').locator('[data-chart] circle')).toHaveCount(1);
    await expect(tile('Line').locator('.recharts-reference-area')).toHaveCount(2);
    await expect(tile('Line')).toContainText(/Length \(m\).*Limit.*1 Jan/);
    await expect(tile('Long')).toContainText(/Peaks kept: [\d,]+ of 50,000 rows/);
    await expect(tile('Area').locator('.recharts-area-area')).toHaveCount(3);
    await expect(tile('Grouped').locator(bars)).toHaveCount(5);
    await expect(tile('Grouped').getByRole('listitem')).toHaveText(['<b>Oak</b>', 'Ash', 'Elm']);
    await expect(tile('Stacked').locator(bars)).toHaveCount(5);
    await expect(tile('Errors').locator('.recharts-errorBar')).toHaveCount(2);
    await expect(tile('Scatter').locator('.recharts-scatter-symbol')).toHaveCount(5);
    await expect(tile('Pie').getByRole('listitem')).toHaveText(['North 80.0%', 'South 20.0%']);
    await expect(tile('Rose').getByRole('img')).toHaveText(['N', 'E', 'S', 'W']);
    await expect(tile('Heat').getByRole('row', { name: 'Oak' }).getByRole('cell')).toHaveText(['25', '–']);
    await expect(tile('Lights').getByRole('img', { name: 'good' })).toHaveCount(2);
    await expect(tile('Table').getByRole('cell')).toHaveText(['9,007,199,254,740,993', '2.50', '–', '5.00']);
    await expect(tile('Table').getByRole('row').last().getByRole('img')).toHaveAccessibleName('bad');
    await expect(tile('Candles').locator('[data-candle]')).toHaveCount(60);
    await expect(tile('Two axes')).toContainText(/price, log scale.*share \(right\).*share \(%\)/);
    // Powers of ten climb in equal steps on a log scale.
    const path = await tile('Two axes').locator('.recharts-line-curve').first().getAttribute('d');
    const heights = [...path.matchAll(/,([\d.]+)/g)].map(([, y]) => Number(y));
    expect(heights[0] - heights[1]).toBeCloseTo(heights[3] - heights[4], 1);
    await expectAccessible(page);
  });

  await test.step('tooltips', async () => {
    for (const [mark, text] of [
      [tile('Line').locator('[data-chart] circle'), '2024-01-04a30 mb25 m'],
      [tile('Errors').locator(bars).first(), 'upmean5Range4 to 7'],
      [tile('Scatter').locator('.recharts-scatter-symbol').last(), 'month: 2North40'],
      [tile('Rose').getByRole('img', { name: 'E: 4' }), 'Ehours4'],
      [tile('Heat').getByRole('cell', { name: '40' }), 'Elm, 2amount40'],
    ]) {
      await mark.hover({ force: true });
      await expect(tooltip).toHaveText([text]);
    }
  });

  await test.step('filters', async () => {
    await page.getByLabel('Shops').click();
    await page.getByRole('checkbox', { name: 'Elm' }).check();
    await page.keyboard.press('Escape');
    await expect(tile('Total')).toContainText('70 EUR');
    await page.getByLabel('Region').selectOption('South');
    await expect(tile('Total')).toContainText('25 EUR');
    await expect(page.getByLabel('Shops')).toHaveText('All');
    await page.getByLabel('At least').fill('26');
    await expect(tile('Total')).toContainText('No rows for these filters');
    await page.getByRole('button', { name: 'Reset filters' }).click();
    await expect(tile('Total')).toContainText('100 EUR');
  });

  await test.step("another process's commit", async () => {
    writeFiles(root, { 'pipelines/shop/models/gold/sales.sql': sales(11) });
    expect((await tarn(root, ['run', 'shop'])).code).toBe(0);
    await expect(tile('Total')).toContainText('101 EUR');
  });

  await test.step('a broken file, remembered as the last one viewed', async () => {
    await page.getByLabel('Dashboard', { exact: true }).selectOption('shop/broken.yml');
    await expect(page.getByText('broken.yml:2')).toBeVisible();
    await goTo(page, 'Runs');
    await page.reload();
    await goTo(page, 'Dashboards');
    await expect(page.getByText('Unknown key "tyles"')).toBeVisible();
  });
});
