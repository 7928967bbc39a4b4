import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { tarn } from '../support/cli.ts';
import { editorInput, editorMarkers, expectEditorText, setEditorText } from './editor.ts';
import { expect, expectAccessible, goTo, test } from './fixtures.ts';

const EDITOR = 'SQL query';

test('queries with completion, pins a chart, and finds it and the tabs after a restart', async ({
  page,
  launch,
}) => {
  const { root, restart } = await launch({
    workspace: 'empty',
    route: '#/sql',
    files: {
      'pipelines/shop/models/gold/sales.sql':
        "from (values ('Lima', 30), ('Oslo', 12), ('Lima', 11)) as sales(city, amount)",
    },
  });
  expect((await tarn(root, ['run'])).code).toBe(0);
  await expect(page.getByRole('button', { name: 'Query gold.sales' })).toBeAttached();

  const input = editorInput(page, EDITOR);
  // As from a busy engine, each answer comes after the typing has moved on.
  await page.route('**/console/complete', (route) => setTimeout(300).then(() => route.continue()));
  const complete = async (typed: string, offer: RegExp) => {
    await input.pressSequentially(typed);
    await expect(page.locator('.suggest-widget.visible .focused')).toHaveText(offer);
    await input.press('Tab');
  };
  await complete('from sal', /^gold\.sales/);
  await complete(' s select s.ci', /^city/);
  await complete(', sum(amo', /^amount/);
  await input.pressSequentially(') as total group by 1 order by 1');
  const sql = 'from gold.sales s select s.city, sum(amount) as total group by 1 order by 1';
  await expectEditorText(page, EDITOR, sql);
  await input.press('ControlOrMeta+Enter');
  await expect(page.getByRole('gridcell')).toHaveText(['Lima', '41', 'Oslo', '12']);
  await expectAccessible(page);

  await page.getByRole('radio', { name: 'Chart' }).check();
  await page.getByRole('button', { name: 'Pin with options' }).click();
  await page.getByLabel('Tile title').fill('Sales by city');
  await page.getByRole('button', { name: 'Pin', exact: true }).click();
  await expect(page.getByRole('dialog')).toBeHidden();
  await page.getByRole('button', { name: 'New query tab' }).click();
  const stored = page.waitForResponse(
    (response) => response.request().postData()?.includes('half a thought') ?? false,
  );
  await setEditorText(page, EDITOR, '-- half a thought');
  await stored;

  await restart('#/dashboards');
  await expect(page.getByRole('heading', { name: 'Sales by city' })).toBeVisible();
  await expect(page.getByRole('main')).toContainText('Oslo');
  await goTo(page, 'SQL');
  await expectEditorText(page, EDITOR, '-- half a thought');
  await page.getByRole('button', { name: 'Query 1', exact: true }).click();
  await expectEditorText(page, EDITOR, sql);
  await page.getByRole('radio', { name: 'History' }).check();
  await expect(page.getByRole('complementary').getByRole('listitem')).toContainText([`${sql}2 rows`]);
});

test('stops an endless query and runs another at once, then fixes, explains and saves it', async ({
  page,
  launch,
}) => {
  const { root } = await launch({ workspace: 'empty', route: '#/sql', files: { 'data.csv': 'n\n6\n' } });
  const input = editorInput(page, EDITOR);
  const run = async (sql: string) => {
    await setEditorText(page, EDITOR, sql);
    await input.press('ControlOrMeta+Enter');
  };
  await run('select max(hash(range)) from range(1000000000000)');
  await expect(page.getByRole('progressbar', { name: 'Query progress' })).toBeVisible();
  await page.waitForResponse(/console\/progress/);
  await page.getByRole('button', { name: 'Stop', exact: true }).click();
  await run("select 1;\nselect n * 7 from 'data.csv'");
  await expect(page.getByRole('gridcell')).toHaveText(['42']);
  // The engine records a query only once DuckDB has let go of it.
  await page.getByRole('radio', { name: 'History' }).check();
  await expect(page.getByRole('img', { name: 'Cancelled' })).toBeVisible();

  await run("select 1;\nselect 2; select n, nope from 'data.csv'");
  await expect(page.getByRole('region', { name: 'Result' }).getByRole('alert')).toContainText(
    'line 2, column 21',
  );
  expect(await editorMarkers(page, EDITOR)).toMatchObject([{ line: 2, column: 21 }]);
  await run("explain select n from 'data.csv'");
  await expect(page.getByLabel('Query plan')).toContainText('READ_CSV');
  await input.press('Escape');
  await input.press('Escape');
  await input.press('Tab');
  await expect(page.getByRole('separator', { name: 'Height of the editor' })).toBeFocused();

  // Finding hidden characters is the worker's job, so this shows that it loads under the security policy.
  await setEditorText(page, EDITOR, 'select 1\u200b');
  await expect(page.locator('.unicode-highlight')).toBeAttached();
  expect(page.workers().map((worker) => worker.url())).toEqual([expect.stringContaining('editor-worker')]);

  const file = join(root, 'queries', 'answer.sql');
  await setEditorText(page, EDITOR, 'select 1,2');
  await page.getByRole('button', { name: 'Format' }).click();
  await expectEditorText(page, EDITOR, 'select\n  1,\n  2\n');
  await input.press('ControlOrMeta+s');
  await page.getByLabel('Name', { exact: true }).fill('answer');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog')).toBeHidden();
  expect(readFileSync(file, 'utf8')).toBe('select\n  1,\n  2\n');

  writeFileSync(file, 'select 3');
  await expectEditorText(page, EDITOR, 'select 3');
  await setEditorText(page, EDITOR, 'select 4');
  writeFileSync(file, 'select 5');
  await page.getByRole('button', { name: 'Keep my text' }).click();
  await input.press('ControlOrMeta+s');
  await expect.poll(() => readFileSync(file, 'utf8')).toBe('select 4');

  await page.getByRole('radio', { name: 'Saved' }).check();
  await page.getByRole('button', { name: 'Actions for answer' }).click();
  await page.getByRole('menuitem', { name: 'Rename' }).click();
  await page.getByLabel('Name', { exact: true }).fill('four');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('list', { name: 'Query tabs' })).toHaveText('four');
  await page.getByRole('button', { name: 'Actions for four' }).click();
  await page.getByRole('menuitem', { name: 'Delete' }).click();
  await page.getByRole('button', { name: 'Delete query' }).click();
  await expect(page.getByText('No saved queries yet')).toBeVisible();
  expect([file, join(root, 'queries', 'four.sql')].filter(existsSync)).toEqual([]);
  await expectEditorText(page, EDITOR, 'select 4');
});
