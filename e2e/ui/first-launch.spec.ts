import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, expectAccessible, test } from './fixtures.ts';

/** Filled bars, areas and sectors that have a size. Axes and grid lines have no fill. */
function countMarks(figure: Element) {
  return [...figure.querySelectorAll<SVGGraphicsElement>('[data-chart] svg path')].filter((shape) => {
    const { width, height } = shape.getBBox();
    return width > 1 && height > 1 && getComputedStyle(shape).fill !== 'none';
  }).length;
}

test('first launch builds the sample and draws its seven charts', async ({ page, launch }) => {
  await launch({ workspace: 'none' });
  await expect(page.getByRole('button', { name: 'Open the sample workspace' })).toBeFocused();
  await expectAccessible(page);
  await page.keyboard.press('Enter');

  await expect(page.getByRole('progressbar', { name: 'Steps finished' })).toBeVisible();
  await expect(
    page.getByRole('list', { name: 'Steps' }).getByRole('img', { name: 'Built' }).first(),
  ).toBeVisible();
  await expect(page).toHaveURL(/#\/dashboards/, { timeout: 60_000 });
  await expect(page.getByRole('navigation').getByRole('link')).toHaveText([
    'Pipelines',
    'Lake',
    'SQL',
    'Dashboards',
    'Runs',
    'Settings',
  ]);
  await expect(page.getByRole('banner').getByText('Synthetic data')).toBeVisible();

  for (let question = 1; question <= 7; question++) {
    const figure = page.getByRole('figure', { name: `Q${question}` }).first();
    await figure.scrollIntoViewIfNeeded();
    await expect.poll(() => figure.evaluate(countMarks), `marks of Q${question}`).toBeGreaterThan(0);
  }
  await expect(page.getByRole('figure')).toHaveCount(7);
});

test('a workspace is created, closed and opened again', async ({ page, launch }) => {
  const { root } = await launch({ workspace: 'none' });
  await page.getByRole('button', { name: 'Open a folder' }).click();
  await page.getByRole('textbox', { name: 'Folder' }).fill(root);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('is not a Tarn workspace');
  await page.keyboard.press('Escape');
  await expect(page.getByRole('button', { name: 'Open a folder' })).toBeFocused();

  await page.getByRole('button', { name: 'New workspace' }).click();
  await page.getByRole('textbox', { name: 'Folder' }).fill(root);
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Create' }).click();
  await expect(page.getByText('No pipelines yet')).toBeVisible();
  await expect(page.getByText('Synthetic data')).toBeHidden();
  expect(existsSync(join(root, 'tarn.yml'))).toBe(true);

  await page.getByRole('button', { name: 'Workspace: workspace' }).click();
  await page.getByRole('menuitem', { name: 'Close workspace' }).click();
  await page.getByRole('button', { name: root }).click();
  await expect(page.getByText('No pipelines yet')).toBeVisible();
});
