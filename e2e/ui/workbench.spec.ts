import { sql } from '../support/cli.ts';
import { expect, expectAccessible, goTo, test } from './fixtures.ts';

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

test('the theme is remembered, and a lost server is announced', async ({ page, launch }) => {
  const { stop } = await launch({ workspace: 'empty', route: '#/settings' });
  await page.getByRole('radio', { name: 'System' }).focus();
  await Promise.all([page.waitForResponse(/preferences\/set/), page.keyboard.press('ArrowLeft')]);
  await page.reload();
  await expect(page.getByRole('radio', { name: 'Dark' })).toBeChecked();
  await expect(page.locator('html')).toHaveCSS('color-scheme', 'dark');

  await stop();
  await expect(page.getByRole('alert')).toContainText('Not connected');
  await expect(page.getByRole('heading', { name: 'Settings' })).toBeVisible();
});
