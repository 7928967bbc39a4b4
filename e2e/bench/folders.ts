import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../support/paths.ts';
import { removeDirectory } from '../support/temp.ts';

export const sourceFolder = join(projectRoot, 'e2e', 'bench');
export const cacheFolder = join(projectRoot, '.cache', 'bench');

/** Beside the input and not in the system's temporary folder, which may be held in memory. */
export const workFolder = join(cacheFolder, `work-${process.pid}`);

/** An empty folder, whatever was there before. */
export function freshFolder(name: string): string {
  const path = join(workFolder, name);
  removeDirectory(path);
  mkdirSync(path, { recursive: true });
  return path;
}
