import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeFiles } from '../support/temp.ts';
import { expect, expectAccessible, goTo, test } from './fixtures.ts';

const MANIFEST = 'pipelines/p/pipeline.yml';
const MODEL = 'pipelines/p/models/gold/a.sql';

test('a schedule is made, fires and is paused; a failed backfill is rerun', async ({ page, launch }) => {
  const files = { [MANIFEST]: '# Kept\ndescription: P\n', [MODEL]: "select error('broken') as n" };
  const { root } = await launch({ workspace: 'empty', files });
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  await button('Schedules').click();
  await button('Add schedule').click();
  await page.getByLabel('Name', { exact: true }).fill('often');
  await page.getByLabel('Cron').fill('*/2 * * * * ?');
  await expect(page.getByRole('status', { name: 'Next runs' })).toContainText('Every 2 seconds');
  await expectAccessible(page);
  await button('Create schedule').click();
  await button('Switch on p often').click();
  await button('Done').click();
  expect(readFileSync(join(root, MANIFEST), 'utf8')).toMatch(/# Kept[^]*often:/);

  await goTo(page, 'Runs');
  await expect(page.getByRole('link', { name: 'Schedule often' }).first()).toBeVisible();
  await page.getByRole('link', { name: '1 of 1 on' }).click();
  await button('Pause p often').click();
  await expect(page.getByRole('link', { name: '0 of 1 on' })).toBeVisible();
  await expect(button('Run')).toBeEnabled();

  await button('Backfill…').click();
  await page.getByLabel('From', { exact: true }).fill('2025-01-01');
  await page.getByLabel('To', { exact: true }).fill('2025-01-03');
  await button('Start backfill').click();
  await page.getByRole('link', { name: 'Backfill 2025-01-01 · 1 failed' }).click();
  writeFiles(root, { [MODEL]: 'select 1 as n' });
  await button('Rerun from failed step').click();
  await expect(page.getByRole('link', { name: 'Rerun · 1 built' })).toBeVisible();
  await expect(page.getByRole('definition').filter({ hasText: /^2025-01-01$/ })).toBeVisible();
});
