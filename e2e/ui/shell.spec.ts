import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { writeFiles } from '../support/temp.ts';
import { expect, expectAccessible, goTo, test } from './fixtures.ts';

const ORCHARD = {
  'tarn.yml': '# Shared with the team.\nversion: 1\n',
  'pipelines/orchard/models/gold/orchard_yield.sql':
    "SELECT {{ env_var('TARN_TREES', '7') }} AS orchard_trees",
  'pipelines/orchard/dashboards/harvest.yml': 'title: Orchard harvest\n',
  'queries/orchard rows.sql': 'FROM gold.orchard_yield',
};

async function choose(page: Page, search: string, name: string | RegExp) {
  await page.keyboard.press('ControlOrMeta+K');
  await page.getByRole('combobox', { name: 'Search' }).fill(search);
  await expect(page.getByRole('option', { name, selected: true })).toBeVisible();
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog', { name: 'Command palette' })).toBeHidden();
}

async function run(page: Page) {
  await expect(page.getByRole('button', { name: 'Search' })).toBeVisible();
  await page.keyboard.press('ControlOrMeta+Shift+B');
  await expect(page.getByRole('dialog', { name: 'Latest run' })).toContainText('Succeeded');
  await page.keyboard.press('Escape');
}

test('the palette reaches everything, and settings take effect', async ({ page, launch }) => {
  const { root } = await launch({ workspace: 'empty', files: ORCHARD, route: '#/runs' });
  await run(page);
  await page.getByRole('banner').getByRole('button', { name: 'Search' }).click();
  await expect(page.getByRole('group', { name: 'Tables' })).toContainText('gold.orchard_yield');
  await expectAccessible(page);
  await page.keyboard.type('yield');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await expect(page).toHaveURL(/#\/pipelines\/orchard\/gold.orchard_yield/);

  await choose(page, 'yield', /^gold.orchard_yield$/);
  await expect(page).toHaveURL(/#\/lake\/gold.orchard_yield/);
  await choose(page, 'harvest', 'Orchard harvest');
  await expect(page).toHaveURL(/#\/dashboards\/orchard\/harvest.yml/);
  await choose(page, 'orchard rows', 'orchard rows');
  await page.locator('.monaco-editor').getByText('gold').click();
  await choose(page, 'run query', 'Run query');
  await expect(page.getByRole('gridcell', { name: '7', exact: true })).toBeVisible();
  await choose(page, 'dark', 'Use the dark theme');
  await expect(page.locator('html')).toHaveCSS('color-scheme', 'dark');

  await page.keyboard.press('ControlOrMeta+,');
  await expect(page.getByRole('region', { name: 'Storage' })).toContainText(join(root, 'lake'));
  await expect(page.getByRole('region', { name: 'Storage' })).toContainText(/kB on disk.*in 1 table/);
  const secrets = page.getByRole('region', { name: 'Secrets' });
  await expect(secrets).toContainText(/TARN_TREES.*Not set.*no keychain/);
  await expect(secrets.getByRole('button')).toHaveCount(0);

  await page.getByRole('textbox', { name: 'Memory' }).fill('plenty');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('main').getByRole('alert')).toContainText('such as 4GB');
  await page.getByRole('textbox', { name: 'Memory' }).fill('1GiB');
  await page.getByRole('spinbutton', { name: 'Threads' }).fill('1');
  await page.keyboard.press('Enter');
  await expect(page.getByText('In effect: 1.0 GiB and 1 thread.')).toBeVisible();
  expect(readFileSync(join(root, 'tarn.yml'), 'utf8')).toBe(
    `${ORCHARD['tarn.yml']}limits:\n  memory: 1GiB\n  threads: 1\n`,
  );

  writeFiles(root, { 'tarn.yml': 'limits:\n  threads: 3\n' });
  await expect(page.getByRole('spinbutton', { name: 'Threads' })).toHaveValue('3');
});

test('switching workspace asks about unsaved work, and leaves nothing of the first', async ({
  page,
  launch,
}) => {
  const { root } = await launch({ workspace: 'empty', files: ORCHARD, route: '#/runs' });
  const harbour = join(root, '..', 'harbour');
  writeFiles(harbour, { 'tarn.yml': '', 'pipelines/harbour/models/gold/ships.sql': 'SELECT 1 AS ships' });
  await run(page);
  const links = page.getByRole('navigation', { name: 'Screens' }).getByRole('link');
  const screens = await links.allInnerTexts();
  for (const screen of screens) await goTo(page, screen);
  await choose(page, 'orchard rows', 'orchard rows');
  await expect(page.locator('.monaco-editor')).toContainText('orchard_yield');
  await choose(page, 'yield', /^gold.orchard_yield$/);

  await page.evaluate("addEventListener('beforeunload', (event) => event.preventDefault(), { once: true })");
  await page.keyboard.press('ControlOrMeta+O');
  await page.getByLabel('Folder').fill(harbour);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog', { name: 'Leave this workspace?' })).toContainText('not saved');
  await page.getByRole('button', { name: 'Leave' }).click();
  await expect(page.getByRole('main')).toContainText('ships');

  for (const screen of screens) {
    await goTo(page, screen);
    await expect(page).toHaveTitle(`${screen} · harbour · Tarn`);
    await expect(page.getByRole('main').getByText(/^Loading/)).toHaveCount(0);
    expect(`${page.url()} ${await page.locator('body').innerText()}`, screen).not.toMatch(
      /orchard|TARN_TREES|Ran /i,
    );
  }
  await page.keyboard.press('ControlOrMeta+K');
  await page.keyboard.type('orchard');
  await expect(page.getByText('Nothing matches')).toBeVisible();
});
