import { readFileSync } from 'node:fs';
import { sql, tarn } from '../support/cli.ts';
import { expect, expectAccessible, goTo, test } from './fixtures.ts';

// The tests of one file run in one worker, so these share one build of the sample.

const TABLE = 'silver.weather_observations';

test('every screen is accessible in both themes', async ({ page, launch }) => {
  await launch({ workspace: 'sample', route: `#/pipelines/weather/${TABLE}` });
  await page.getByRole('tab', { name: 'Tests' }).click();
  await expect(page.getByRole('tabpanel')).toContainText('passed');
  await expectAccessible(page);

  await goTo(page, 'Lake');
  await page.getByRole('searchbox').fill('observations');
  await page.getByRole('link', { name: TABLE, exact: true }).click();
  await page.getByRole('tab', { name: 'Schema' }).click();
  await expect(page.getByRole('table', { name: 'Columns' })).toContainText('DOUBLE');
  await expectAccessible(page);

  await goTo(page, 'Runs');
  await expect(page.getByRole('complementary', { name: 'Step' })).toContainText('0 rejected');
  await expectAccessible(page);

  await goTo(page, 'Settings');
  await expect(page.getByRole('radio', { name: 'System' })).toBeChecked();
  await expectAccessible(page);
});

test('the weather dashboard draws seven answers, and Q4 opens on the date of the run', async ({
  page,
  launch,
}) => {
  const { root } = await launch({ workspace: 'sample', route: '#/dashboards/weather/weather.yml' });
  const figures = page.getByRole('figure');
  await expect(figures.getByRole('heading')).toHaveText(
    [1, 2, 3, 4, 5, 6, 7].map((n) => new RegExp(`^Q${n}\\. .+\\?$`)),
  );
  await expect(figures.filter({ has: page.locator('[data-chart] svg path') })).toHaveCount(7);
  await expect(figures.nth(5).getByRole('img')).toHaveText(['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW']);

  const exported = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export HTML' }).click();
  expect(readFileSync(await (await exported).path(), 'utf8')).toContain('Includes synthetic data (weather)');

  const day = page.getByLabel('Day', { exact: true });
  const date = `${(await day.inputValue()).slice(0, 4)}-01-15`;
  await expect(day).not.toHaveValue(date);
  expect((await tarn(root, ['run', 'weather', '--date', date])).code).toBe(0);
  await expect(day).toHaveValue(date);
  await expect(figures.nth(3)).toContainText(/15\sJan/);
});

test('a table that is opened by its address is in view in the list', async ({ page, launch }) => {
  await launch({ workspace: 'sample', route: '#/lake/gold.q7_hottest_topk' });
  await expect(page.getByRole('complementary').locator('[aria-current]')).toBeInViewport();
});

test('clearing the sample empties its tables and removes the label', async ({ page, launch }) => {
  const { root } = await launch({ workspace: 'sample', route: '#/lake' });
  const rows = page
    .getByRole('row', { name: `${TABLE} ` })
    .first()
    .getByRole('cell')
    .nth(1);
  const [{ count }] = await sql(root, `select count(*) as count from ${TABLE}`);
  expect(count).toBeGreaterThan(0);
  await expect(rows).toHaveText(count.toLocaleString('en-US'));

  await page.getByRole('button', { name: 'Clear sample data' }).click();
  await page.getByRole('button', { name: 'Clear and run' }).click();
  await expect(page.getByRole('dialog', { name: 'Latest run' })).toContainText('Running');
  await expect(page.getByRole('dialog', { name: 'Latest run' })).toContainText('Succeeded', {
    timeout: 60_000,
  });
  await expect(page.getByText('Synthetic data')).toBeHidden();
  await expect(rows).toHaveText('0');
});
