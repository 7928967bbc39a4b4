import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const projectRoot = resolve(import.meta.dirname, '../..');

const sharedRoot = resolve(projectRoot, '../shared');

/** Real files that cannot be redistributed live beside the checkout. */
export function sharedPath(...parts: string[]) {
  return join(sharedRoot, ...parts);
}

/** Whether tests on real files can run. `.ci/run` sets `TARN_REQUIRE_SHARED`, which makes their absence a failure. */
export function hasSharedData() {
  if (existsSync(sharedPath('data'))) return true;
  const reason = `${sharedPath('data')} is absent`;
  if (process.env.TARN_REQUIRE_SHARED) throw new Error(`${reason}, and this run requires it.`);
  console.warn(`Skipping the tests on real data: ${reason}.`);
  return false;
}
