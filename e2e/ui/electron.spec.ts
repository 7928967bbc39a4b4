import { join } from 'node:path';
import { _electron as electron, expect, test } from '@playwright/test';
import { findElectron, hasDisplay } from '../../electron/cli/find-electron.ts';
import { projectRoot } from '../support/paths.ts';
import { makeTempDirectory, removeDirectory, writeFiles } from '../support/temp.ts';

// Given no path, Playwright would load the `electron` package, which downloads a missing binary.
const executablePath = findElectron();

const obstacle = [
  !executablePath && 'its binary is not installed ("npx install-electron" fetches it)',
  !hasDisplay() && 'there is no display',
].find(Boolean);

test('the real Electron app opens a workspace, runs it and queries it', async () => {
  if (obstacle) console.warn(`Skipping the test in Electron: ${obstacle}.`);
  test.skip(Boolean(obstacle), String(obstacle));

  const home = makeTempDirectory();
  writeFiles(home, { 'work/tarn.yml': '', 'work/pipelines/p/models/gold/answer.sql': 'SELECT 42 AS answer' });
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  const app = await electron.launch({
    executablePath,
    args: [projectRoot, `--workspace=${join(home, 'work')}`],
    env: { ...env, TARN_HOME: home },
  });
  try {
    const page = await app.firstWindow();
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));

    await page.getByRole('banner').getByRole('button', { name: 'Run', exact: true }).click();
    await expect(page.getByRole('dialog', { name: 'Latest run' })).toContainText('Succeeded');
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
    expect(faults).toEqual([]);
  } finally {
    await app.close();
    removeDirectory(home);
  }
});
