import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname, toNamespacedPath } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemCode } from '../errors.ts';

export const MISSING = ['ENOENT', 'ENOTDIR'];

/** Windows and some network file systems cannot open or sync a folder. */
const NO_FOLDER_SYNC = ['EISDIR', 'EPERM', 'EACCES', 'EINVAL', 'ENOTSUP', 'EBADF'];

const FOLDER_ATTEMPTS = 5;

/** What Windows says of a file that a reader, a virus scanner or the search indexer has open. */
const HELD_OPEN = ['EPERM', 'EACCES', 'EBUSY'];
const PAUSES_MS = [10, 20, 50, 100, 200, 400, 800];

/** Whether Windows takes this name for a device, as it does with any extension. */
export function isDeviceName(name: string): boolean {
  return /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name);
}

export function hasCode(error: unknown, codes: readonly string[]): boolean {
  return codes.includes(systemCode(error) ?? '');
}

/** The result of a system call, or `undefined` if it fails with one of `codes`. */
export async function unless<T>(codes: readonly string[], call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (hasCode(error, codes)) return undefined;
    throw error;
  }
}

async function sync(path: string, flags: string, content?: string): Promise<void> {
  const handle = await open(path, flags);
  try {
    if (content !== undefined) await handle.writeFile(content);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

export function writeSynced(path: string, content: string): Promise<void> {
  return sync(path, 'wx', content);
}

export function syncFile(path: string): Promise<void> {
  return sync(path, 'r+');
}

/** Makes the names in a folder durable, which syncing the files themselves does not. */
export async function syncFolder(path: string): Promise<void> {
  await unless(NO_FOLDER_SYNC, sync(path, 'r'));
}

/** Creates `folder` durably and runs `work`; again if another process tidies the empty folder away meanwhile. */
export async function inFolder<T>(folder: string, work: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      const first = await mkdir(folder, { recursive: true });
      const outermost = first === undefined ? Infinity : toNamespacedPath(first).length;
      for (let made = folder; toNamespacedPath(made).length >= outermost; made = dirname(made)) {
        await syncFolder(dirname(made));
      }
      return await work();
    } catch (error) {
      if (attempt === FOLDER_ATTEMPTS || !hasCode(error, ['ENOENT'])) throw error;
    }
  }
}

/** Renames, over any file of that name. Windows refuses while either is open elsewhere, which soon passes. */
export async function renameFile(from: string, to: string): Promise<void> {
  for (const pause of process.platform === 'win32' ? PAUSES_MS : []) {
    const renamed = rename(from, to).then(() => true);
    if (await unless(HELD_OPEN, renamed)) return;
    await sleep(pause);
  }
  await rename(from, to);
}

/** Removes a file or a whole folder, if it is there, with the same patience. */
export function removeTree(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true, maxRetries: 3 });
}
