import { randomUUID } from 'node:crypto';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { renameFile } from '../storage/disk.ts';
import { readBytes } from '../storage/read-file.ts';

/** A path under `.tarn/`. Whatever is kept there may vanish: no table depends on it. */
export function statePath(root: string, ...parts: string[]): string {
  return join(root, '.tarn', ...parts);
}

/** A missing or damaged file is the same thing here: state to be worked out again. */
export async function readState<T>(path: string): Promise<T | undefined> {
  try {
    return JSON.parse((await readBytes(path)).toString()) as T;
  } catch {
    return undefined;
  }
}

/** Replaces the file in one step, so that another process never reads half of it. */
export async function writeState(path: string, value: unknown): Promise<void> {
  const draft = join(dirname(path), `.${randomUUID()}.tmp`);
  await mkdir(dirname(path), { recursive: true });
  try {
    await writeFile(draft, JSON.stringify(value));
    await renameFile(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}
