import { setEditorText } from './editor.ts';
import { expect, goTo, test } from './fixtures.ts';

const files = {
  'tarn.yml': 'default_target: dev\ntargets:\n  dev:\n  prod: { params: { size: 7 } }\n',
  'pipelines/p/pipeline.yml': 'params: { size: 3 }\n',
  'pipelines/p/models/gold/numbers.sql': "from range({{ var('size') }})",
};

test('nothing of one target is shown on another', async ({ page, launch }) => {
  await launch({ workspace: 'empty', files, route: '#/pipelines' });
  const node = page.getByRole('main').locator('a[data-hollow]');
  const run = page.getByRole('button', { name: 'Run', exact: true });
  await run.click();
  await expect(node).toContainText('3 rows');
  await goTo(page, 'SQL');
  await setEditorText(page, 'SQL query', 'select count(*) from gold.numbers');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(page.getByRole('gridcell')).toHaveText('3');

  await page.getByRole('button', { name: 'Target: dev' }).click();
  await page.getByRole('menuitem', { name: 'prod' }).click();
  await expect(page.getByText('No result yet')).toBeVisible();
  await goTo(page, 'Pipelines');
  await expect(node).toContainText('Not built yet');
  await run.click();
  await expect(node).toContainText('7 rows');
  await expect(page.getByRole('button', { name: 'Target: prod' })).toBeVisible();
});
