import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, expectAccessible, test } from './fixtures.ts';

const SALES =
  'Sold On;Shop No;Net Amount\n01/02/2024;12;1.234,50\n03/02/2024;7;8,25\n04/02/2024;7;1,00;late\n';

test('a dropped file is previewed, corrected and imported, and the next needs no choices', async ({
  page,
  launch,
}) => {
  const { root } = await launch({ workspace: 'empty', route: '#/lake' });
  await expect(page.getByRole('button', { name: 'Import' })).toBeVisible();
  const dataTransfer = await page.evaluateHandle(
    `(() => { const data = new DataTransfer(); data.items.add(new File([${JSON.stringify(SALES)}], 'Shop Sales.csv')); return data; })()`,
  );
  await page.getByRole('main').dispatchEvent('drop', { dataTransfer });

  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('combobox', { name: 'Separator' })).toContainText('Auto: Semicolon');
  await expect(dialog.getByRole('grid')).toContainText('01/02/2024');
  await expectAccessible(page);
  await dialog.getByRole('button', { name: 'Day first' }).click();
  await expect(dialog.getByRole('grid')).toContainText('2024-02-01');
  await dialog.getByRole('tab', { name: 'Rejected' }).click();
  await expect(dialog.getByRole('row', { name: /late/ })).toContainText('4');
  await dialog.getByRole('tab', { name: 'Columns' }).click();
  await dialog.getByRole('checkbox', { name: 'Shop No' }).check();
  await expect(dialog.getByRole('row', { name: /Shop No/ })).toContainText('VARCHAR');
  expect(['pipelines', 'inbox', 'lake'].filter((name) => existsSync(join(root, name)))).toEqual([]);

  await dialog.getByRole('button', { name: 'Import' }).click();
  await expect(page).toHaveURL(/#\/lake\/silver\.shop_sales/);
  await expect(page.getByRole('grid')).toContainText(/sold_on[^]*net_amount[^]*2024-02-03/);
  expect(readFileSync(join(root, 'pipelines/imports/pipeline.yml'), 'utf8')).toContain('date_order: dmy');

  await page.getByRole('link', { name: 'All tables' }).click();
  const chooser = page.waitForEvent('filechooser');
  await page.getByRole('button', { name: 'Import' }).click();
  const buffer = Buffer.from('Sold On;Shop No;Net Amount\n05/03/2024;9;2,50\n');
  await (await chooser).setFiles({ name: 'march.csv', mimeType: 'text/csv', buffer });
  await dialog.getByRole('combobox', { name: 'Into' }).selectOption('bronze.shop_sales');
  await expect(dialog.getByRole('grid')).toContainText('2024-03-05');
  await dialog.getByRole('button', { name: 'Import' }).click();
  await expect(page).toHaveURL(/#\/lake\/bronze\.shop_sales/);
  await expect(page.getByRole('grid')).toContainText(/2024-03-05/);
  await expect.poll(() => readdirSync(join(root, '.tarn/tmp/uploads'))).toEqual([]);
});
