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
  expect(await page.evaluate(violations, colours), 'dark').toEqual([]);
  await page.emulateMedia({ colorScheme: 'light' });
  expect(await page.evaluate(violations, {}), 'light').toEqual([]);
}

/** Runs in the page, so that the thousands of checks that passed are neither described nor sent. */
async function violations(options) {
  // A new theme reaches the page a frame later, and some colours then fade to it. Halfway they mix both themes.
  const isFading = () => document.getAnimations().some((each) => each instanceof CSSTransition);
  for (let stillFrames = 0; stillFrames < 3; stillFrames = isFading() ? 0 : stillFrames + 1)
    await new Promise(requestAnimationFrame);
  const results = await window.axe.run(document, { ...options, resultTypes: ['violations'] });
  return results.violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}\n${node.failureSummary}`));
}
