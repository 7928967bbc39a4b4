import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { listEntries } from '../engine/workspace/text-file.ts';

/**
 * Expands `*` and `?` in the last part of each path, which Windows' shells leave to the program.
 * A path that matches nothing stays as it is, to be reported as missing.
 */
export async function expandWildcards(paths: readonly string[]): Promise<string[]> {
  return (await Promise.all(paths.map(expand))).flat();
}

async function expand(path: string): Promise<string[]> {
  if (!/[*?]/.test(basename(path)) || existsSync(path)) return [path];
  const { default: picomatch } = await import('picomatch');
  const glob = basename(path).replace(/[[\]{}()!+@|\\]/g, '\\$&');
  const matches = picomatch(glob.normalize(), { nocase: true, windows: false });
  const found = (await listEntries(dirname(path)))
    .filter(({ name, isDirectory }) => !isDirectory && matches(name.normalize()))
    .map(({ name }) => join(dirname(path), name));
  return found.length > 0 ? found : [path];
}
