import { randomUUID } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { removeTree } from '../storage/disk.ts';
import { statePath } from '../workspace/state-directory.ts';

/** Lends `work` a new folder in `.tarn/tmp`. One that a crash leaves behind is cleared by maintenance. */
export async function withScratch<T>(root: string, work: (directory: string) => Promise<T>): Promise<T> {
  const directory = statePath(root, 'tmp', `scratch-${randomUUID()}`);
  await mkdir(directory, { recursive: true });
  try {
    return await work(directory);
  } finally {
    await removeTree(directory);
  }
}
