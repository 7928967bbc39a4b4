import { join, resolve } from 'node:path';
import { _electron as electron, expect, test, type ElectronApplication, type Page } from '@playwright/test';
import { findElectron, hasDisplay } from '../../electron/cli/find-electron.ts';
import { projectRoot } from '../support/paths.ts';
import { makeTempDirectory, removeDirectory, writeFiles } from '../support/temp.ts';

/** The program of an app that `npm run package` made, to be tested instead of the checkout. */
const packaged = process.env.TARN_APP;

// Given no path, Playwright would load the `electron` package, which downloads a missing binary.
const executablePath = packaged ? resolve(packaged) : findElectron();

const obstacle = [
  !executablePath && 'its binary is not installed ("npx install-electron" fetches it)',
  !hasDisplay() && 'there is no display',
].find(Boolean);

if (obstacle && !packaged) console.warn(`Skipping the tests in Electron: ${obstacle}.`);
test.skip(Boolean(obstacle) && !packaged, String(obstacle));

let app: ElectronApplication;
let page: Page;
let home: string;
let faults: string[];

test.beforeEach(async () => {
  home = makeTempDirectory();
  writeFiles(home, { 'work/tarn.yml': '', 'work/pipelines/p/models/gold/answer.sql': 'SELECT 42 AS answer' });
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  app = await electron.launch({
    executablePath,
    args: [...(packaged ? [] : [projectRoot]), `--workspace=${join(home, 'work')}`],
    env: { ...env, TARN_HOME: home },
  });
  page = await app.firstWindow();
  faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
});

test.afterEach(async () => {
  await app.close();
  removeDirectory(home);
  expect(faults).toEqual([]);
});

async function runAll() {
  await page.getByRole('banner').getByRole('button', { name: 'Run', exact: true }).click();
  await expect(page.getByRole('dialog', { name: 'Latest run' })).toContainText('Succeeded', {
    timeout: 60_000,
  });
}

test('the real Electron app opens a workspace, runs it and queries it', async () => {
  await runAll();
  await page.keyboard.press('Escape');
  expect(await page.evaluate('[typeof require, typeof process]')).toEqual(['undefined', 'undefined']);

  await app.evaluate(({ Menu }) =>
    Menu.getApplicationMenu()
      ?.items.flatMap((menu) => menu.submenu?.items ?? [])
      .find(({ label }) => label === 'SQL')
      ?.click(),
  );
  await page.locator('.monaco-editor').first().click();
  await page.keyboard.insertText('SELECT answer + 1 FROM gold.answer');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(page.getByRole('gridcell', { name: '43' })).toBeVisible();

  await page.evaluate("navigator.clipboard.writeText('copied')");
  expect(await app.evaluate(({ clipboard }) => clipboard.readText())).toBe('copied');
});

test("it reads a template, and workbooks in a worker, from the app's own files", async () => {
  await expect(page.getByRole('banner')).toBeVisible();
  const workspace = { root: join(home, 'banks'), templates: ['bank-risk'], sample: true };
  await page.evaluate((input) => window.tarn.call('create', 'workspace/create', input), workspace);
  await expect(page.getByRole('banner').getByText('Synthetic data')).toBeVisible();
  await runAll();
});
