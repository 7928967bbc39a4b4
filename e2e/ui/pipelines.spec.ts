import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { writeFiles } from '../support/temp.ts';
import { editorInput, editorMarkers, expectEditorText, setEditorText } from './editor.ts';
import { expect, expectAccessible, goTo, test } from './fixtures.ts';

const MANIFEST = 'pipelines/shop/pipeline.yml';
const ORDERS = 'pipelines/shop/models/silver/orders.sql';

const SHOP = {
  [MANIFEST]: '# The shop\nparams:\n  floor: 10 # euros\n\nsources:\n  # From the till\n  sales:\n',
  [ORDERS]: "select city, amount\r\nfrom {{ source('bronze', 'sales') }}\r\n",
  'inbox/shop/sales.csv': 'city,amount\nOslo,1200\nOslo,34\nLima,5\n',
};

async function choose(page: Page, menu: string, item: string) {
  await page.getByRole('button', { name: menu, exact: true }).click();
  await page.getByRole('menuitem', { name: item }).click();
}

test('a gold model is written, fixed, previewed, run and renamed', async ({ page, launch }) => {
  const { root } = await launch({ workspace: 'empty', files: SHOP, route: '#/pipelines' });
  const card = (name: string) => page.getByRole('region', { name: 'Graph' }).getByRole('link', { name });
  await page.getByRole('button', { name: 'Run pipeline' }).click();
  await expect(card('orders Built')).toContainText('3 rows');

  await choose(page, 'New', 'New model');
  await page.getByRole('textbox', { name: 'Name' }).fill('totals');
  await page.keyboard.press('Enter');
  await setEditorText(page, 'totals.sql', 'select city,\n  sum(amuont) as total\nfrom ');
  await page.keyboard.type("{{ ref('ord");
  await page.getByRole('listbox').getByText('orders').click();
  await expectEditorText(page, 'totals.sql', /ref\('orders/);

  const totals = (column: string) =>
    `select city,\n  sum(${column}) as total\nfrom {{ ref('orders') }}\nwhere amount > {{ var('floor') }}\ngroup by city`;
  await setEditorText(page, 'totals.sql', totals('amuont'));
  await expect
    .poll(() => editorMarkers(page, 'totals.sql'))
    .toMatchObject([{ line: 2, message: expect.stringContaining('amuont') }]);
  await expectAccessible(page);

  await setEditorText(page, 'totals.sql', totals('amount'));
  await expect(page.getByRole('status', { name: 'Problems' })).toHaveText('No problems found');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(page.getByRole('grid', { name: 'Preview' })).toContainText(/1,?234/);
  expect(existsSync(join(root, 'lake/gold'))).toBe(false);
  await page.getByRole('tab', { name: 'Compiled SQL' }).click();
  await expectEditorText(page, 'Compiled SQL', /amount > 10/);

  await page.getByRole('tab', { name: 'Graph' }).click();
  await choose(page, 'Run node', 'Run with upstream');
  await expect(card('totals Built')).toContainText('1 row');
  writeFiles(root, { [ORDERS]: `${SHOP[ORDERS]}where true` });
  await expect(card('totals Built')).toHaveAttribute('title', /Stale: silver.orders will be rebuilt/);

  await card('orders Unchanged').click();
  await choose(page, 'File actions', 'Rename model');
  await page.getByRole('textbox', { name: 'Name' }).fill('purchases');
  await expect(page.getByRole('dialog')).toContainText('silver.orders stays in the lake');
  await page.keyboard.press('Enter');
  await card('totals Built').click();
  await expectEditorText(page, 'totals.sql', /ref\('purchases'\)/);

  await goTo(page, 'Lake');
  await page.getByRole('link', { name: 'gold.totals', exact: true }).first().click();
  await expect(page.getByRole('grid')).toContainText(/1,?234/);
});

test('unsaved work outlasts a reload and an outside edit, and forms keep comments', async ({
  page,
  launch,
}) => {
  const { root } = await launch({ workspace: 'empty', files: SHOP, route: '#/pipelines/shop/silver.orders' });
  const read = (file: string) => readFileSync(join(root, file), 'utf8');
  await expectEditorText(page, 'orders.sql', /select city/);
  writeFiles(root, { [ORDERS]: 'select 1\r\n' });
  await expectEditorText(page, 'orders.sql', 'select 1\n');

  await setEditorText(page, 'orders.sql', 'select 2\n');
  await goTo(page, 'Lake');
  await expect.poll(() => read('.tarn/drafts.json')).toContain('select 2');
  writeFiles(root, { [ORDERS]: 'select 3\r\n' });
  await page.goBack();
  await page.reload();
  await expect(page.getByRole('alert').first()).toContainText('changed outside');
  await expectEditorText(page, 'orders.sql', 'select 2\n');
  await editorInput(page, 'orders.sql').press('ControlOrMeta+s');
  await page.getByRole('button', { name: 'Show theirs' }).click();
  await expectEditorText(page, 'Their version', 'select 3\n');
  expect(read(ORDERS)).toBe('select 3\r\n');
  await page.getByRole('button', { name: 'Keep mine' }).click();
  await expect.poll(() => read(ORDERS)).toBe('select 2\r\n');

  await setEditorText(page, 'orders.sql', 'select 4\n');
  writeFiles(root, { [ORDERS]: 'select 5\n' });
  await page.getByRole('button', { name: 'Take theirs' }).click();
  await expectEditorText(page, 'orders.sql', 'select 5\n');

  await page.getByRole('link', { name: 'pipeline.yml' }).click();
  await page.getByRole('tab', { name: 'Params' }).click();
  await page.getByRole('button', { name: 'Edit floor' }).click();
  await page.getByRole('textbox', { name: 'Default' }).fill('25');
  await page.keyboard.press('Enter');
  await expectEditorText(page, 'pipeline.yml', /floor: 25/);
  await page.getByRole('link', { name: 'sales source' }).click();
  await page.getByRole('button', { name: 'Edit source' }).click();
  await page.getByRole('combobox', { name: 'Format' }).selectOption('CSV');
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Save source' }).click();
  await expect
    .poll(() => read(MANIFEST))
    .toBe(`${SHOP[MANIFEST].replace('10', '25')}    files:\n      format: csv\n`);
});
