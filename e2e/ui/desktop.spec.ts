import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { launchDesktop } from '../desktop/launch.ts';
import { makeTempDirectory, removeDirectory, writeFiles } from '../support/temp.ts';
import { expect, expectAccessible, test } from './fixtures.ts';

// Nothing listens here: every request is answered by the app's own protocol handler.
const ORIGIN = 'http://127.0.0.1:7700';

/** Puts Chromium in the place of Electron's window, in front of the built main and preload bundles. */
async function showWindow(page: Page, desktop: ReturnType<typeof launchDesktop>) {
  await desktop.next('shown');
  const transport = desktop.openPage();
  await page.exposeFunction('bridge', (method, ...args) => transport[method](...args));
  await page.addInitScript(`
    window.listeners = new Set();
    window.tarn = {
      call: (...args) => bridge('call', ...args),
      cancel: (id) => void bridge('cancel', id),
      subscribe: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
    };`);
  transport.subscribe(
    (event) => void page.evaluate(`listeners.forEach((hear) => hear(${JSON.stringify(event)}))`),
  );
  await page
    .context()
    .route('**', async (route) =>
      route.fulfill(await desktop.control('fetch', route.request().url().replace(ORIGIN, 'tarn://app'))),
    );
  await page.goto(ORIGIN);
}

test('on the desktop, the menu drives the window, Browse picks a folder and secrets are stored', async ({
  page,
}) => {
  const home = makeTempDirectory();
  writeFiles(home, { 'sales/tarn.yml': '' });
  const desktop = launchDesktop({ home, keyring: 'absent' });
  try {
    await showWindow(page, desktop);
    await expect(page.getByRole('heading', { name: 'Welcome to Tarn' })).toBeVisible();
    await desktop.control('clickMenu', 'Open Workspace…');
    await page.getByRole('button', { name: 'Browse…' }).click();
    await desktop.next('open-dialog');
    await desktop.control('answer', { canceled: false, filePaths: [join(home, 'sales')] });
    await expect(page.getByLabel('Folder')).toHaveValue(join(home, 'sales'));
    await page.getByRole('button', { name: 'Open', exact: true }).click();
    await expect(page).toHaveTitle(/^Pipelines · sales/);

    await page.keyboard.press('ControlOrMeta+,');
    await page.getByRole('button', { name: 'Add a secret' }).click();
    await page.getByLabel('Name').fill('API_KEY');
    await page.getByLabel('Value').fill('hunter2');
    await page.keyboard.press('Enter');
    await expect(page.getByRole('list', { name: 'Secrets' })).toContainText('API_KEYStored');
    await expect(page.getByText('as good as plain text')).toHaveCount(process.platform === 'linux' ? 1 : 0);
    expect(await page.content()).not.toContain('hunter2');
    await expectAccessible(page);

    await page.getByRole('button', { name: 'Delete API_KEY' }).click();
    await page.getByRole('button', { name: 'Delete secret' }).click();
    await expect(page.getByText('uses no secrets yet')).toBeVisible();
  } finally {
    await desktop.kill();
    removeDirectory(home);
  }
});
