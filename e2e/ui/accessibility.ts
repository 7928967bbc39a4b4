import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, type Page } from '@playwright/test';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** Fails on anything that axe rates serious or critical, in the light theme or the dark. */
export async function expectAccessible(page: Page) {
  // Once for each page: loading axe takes longer than running it.
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(`${AXE}\n;undefined`);
  await page.emulateMedia({ colorScheme: 'dark', reducedMotion: 'reduce' });
  // Only colours differ between the themes.
  const colours = { runOnly: ['color-contrast', 'link-in-text-block'] };
  // Polled, because axe measures over several frames, and misjudges a page that is laid out anew meanwhile.
  await expect.poll(() => page.evaluate(violations, colours), { message: 'dark' }).toEqual([]);
  await page.emulateMedia({ colorScheme: 'light' });
  await expect.poll(() => page.evaluate(violations, {}), { message: 'light' }).toEqual([]);
}

/** Runs in the page, so that the thousands of checks that passed are neither described nor sent. */
async function violations(options) {
  const results = await window.axe.run(document, { ...options, resultTypes: ['violations'] });
  return results.violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}\n${node.failureSummary}`));
}
