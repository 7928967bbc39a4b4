import { expect, test } from './fixtures.ts';

test('the theme is remembered, and a lost server is announced', async ({ page, launch }) => {
  const { stop } = await launch({ workspace: 'empty', route: '#/settings' });
  await page.getByRole('radio', { name: 'System' }).focus();
  await Promise.all([page.waitForResponse(/preferences\/set/), page.keyboard.press('ArrowLeft')]);
  await page.reload();
  await expect(page.getByRole('radio', { name: 'Dark' })).toBeChecked();
  await expect(page.locator('html')).toHaveCSS('color-scheme', 'dark');

  // A section that was still loading would report the loss too.
  await expect(page.getByText(/^In effect:/)).toBeVisible();
  await expect(page.getByText('Loading…')).toHaveCount(0);
  await stop();
  await expect(page.getByRole('alert')).toContainText('Not connected');
  await expect(page.getByRole('heading', { name: 'Settings' })).toBeVisible();
});
