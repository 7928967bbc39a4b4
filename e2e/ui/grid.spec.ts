import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { tarn } from '../support/cli.ts';
import { expect, expectAccessible, test } from './fixtures.ts';

test.use({ timezoneId: 'America/Los_Angeles', permissions: ['clipboard-read', 'clipboard-write'] });

const model = (sql: string) => ({ 'pipelines/p/models/gold/t.sql': sql });

async function showTable(page: Page, root: string) {
  expect((await tarn(root, ['run'])).code).toBe(0);
  await page.evaluate("location.hash = '#/lake/gold.t'");
  const grid = page.getByRole('grid');
  const row = (number: number) => grid.locator(`[aria-rowindex="${number + 1}"]`).getByRole('gridcell');
  return { grid, row };
}

async function applyFilter(page: Page, condition: string, value: string) {
  await page.getByLabel('Condition').selectOption({ label: condition });
  await page.getByLabel('Value', { exact: true }).fill(value);
  await page.keyboard.press('Enter');
}

test('ten million rows scroll to the last, sort and filter, and a million export in full', async ({
  page,
  launch,
}) => {
  const files = model('SELECT range::INTEGER AS id, (range % 10)::INTEGER AS digit FROM range(10000000)');
  const { grid, row } = await showTable(page, (await launch({ workspace: 'empty', files })).root);
  await expect(row(1)).toHaveText(['0', '0']);

  await row(1).first().hover();
  await page.mouse.wheel(0, 260);
  await expect(grid.getByRole('rowheader').first()).toHaveText('11');
  await grid.evaluate((element) => element.scrollTo(0, element.scrollHeight));
  await expect(row(10_000_000)).toHaveText(['9999999', '9']);
  await expect(row(10_000_000).first()).toBeInViewport({ ratio: 0.95 });
  expect(await grid.getByRole('row').count()).toBeLessThan(40);

  await grid.getByRole('columnheader', { name: 'digit' }).click();
  await expect(row(2)).toHaveText(['10', '0']);
  await grid.getByRole('columnheader', { name: 'digit' }).click();
  await expect(row(2)).toHaveText(['19', '9']);

  await page.keyboard.press('f');
  await applyFilter(page, 'equals', '6.5');
  await expect(page.getByText('"6.5" is not a value of column "digit"')).toBeVisible();
  await applyFilter(page, 'equals', '7');
  await expect(page.getByText('1,000,000 of 10,000,000 rows')).toBeVisible();
  await expect(grid).toBeFocused();
  await page.keyboard.press('Control+End');
  await expect(row(1_000_000)).toHaveText(['9999997', '7']);

  await page.getByRole('button', { name: 'Export' }).click();
  const download = page.waitForEvent('download');
  await page.getByRole('menuitem', { name: 'CSV' }).click();
  const lines = Array.from({ length: 1_000_000 }, (_, index) => `${index * 10 + 7},7\n`);
  expect(readFileSync(await (await download).path(), 'utf8') === `id,digit\n${lines.join('')}`).toBe(true);
});

test('values are exact in cells, copies and the inspector, and a wide table is virtual', async ({
  page,
  launch,
}) => {
  const wide = Array.from({ length: 200 }, (_, index) => `${index} AS c${index}`);
  const files =
    model(`SELECT 9007199254740993 + range AS big, TIMESTAMP_NS '2024-03-10 02:30:00.123456789' AS seen,
    ['<img src=x>', '=1+1', NULL, ''][range % 4 + 1] AS note, {'tags': ['a']} AS nested, ${wide.join(', ')} FROM range(1000)`);
  const { row } = await showTable(page, (await launch({ workspace: 'empty', files })).root);
  const clipboard = () => page.evaluate<string>('navigator.clipboard.readText()');
  await expect(row(1)).toContainText(['9007199254740993', '2024-03-10T02:30:00.123456789', '<img src=x>']);
  await expect(row(3).nth(2)).toHaveText('NULL');
  await expect(row(4).nth(2)).toHaveText('empty');

  await row(2).first().click();
  await row(2)
    .nth(2)
    .click({ modifiers: ['Shift'] });
  await page.keyboard.press('Control+c');
  await expect.poll(clipboard).toBe("9007199254740994\t2024-03-10T02:30:00.123456789\t'=1+1");
  for (const key of ['Control+Home', 'Control+Shift+ArrowDown', 'Control+c']) await page.keyboard.press(key);
  const ids = Array.from({ length: 1000 }, (_, index) => 9_007_199_254_740_993n + BigInt(index));
  await expect.poll(clipboard).toBe(ids.join('\n'));

  await row(1000).nth(3).dblclick();
  await expect(page.getByRole('complementary', { name: 'Value' })).toContainText('"tags": [');
  await expectAccessible(page);
  await page.keyboard.press('Escape');

  const width = async () => (await row(1000).nth(3).boundingBox())?.width ?? 0;
  const before = await width();
  await page.keyboard.press('Alt+ArrowRight');
  await expect.poll(width).toBe(before + 24);
  await page.keyboard.press('End');
  await expect(row(1000).last()).toHaveText('199');
  expect(await row(1000).count()).toBeLessThan(30);
});
