import { realpath } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { MISSING, unless } from './disk.ts';

/** Where a path really leads, even if its last parts do not exist yet. */
export async function followLinks(path: string): Promise<string> {
  const real = await unless(MISSING, realpath(path));
  if (real !== undefined || dirname(path) === path) return real ?? path;
  return join(await followLinks(dirname(path)), basename(path));
}
