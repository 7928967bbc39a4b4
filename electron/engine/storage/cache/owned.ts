import { createHash, randomUUID } from 'node:crypto';
import { readdir, stat } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { systemCode } from '../../errors.ts';
import { MISSING, removeTree, unless } from '../disk.ts';

const HOST = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);

/** For what another computer left in a shared folder, where there is no asking whether its process lives. */
const ABANDONED_AFTER_MS = 24 * 60 * 60_000;

/** A new path that tells which process made it, so that others can clear it away after a crash. */
export function ownedPath(folder: string): string {
  return join(folder, `${HOST}-${process.pid}-${randomUUID()}`);
}

/** What running processes own in a folder. The rest is removed. */
export async function stillOwned(folder: string): Promise<string[]> {
  const owned: string[] = [];
  for (const name of (await unless(MISSING, readdir(folder))) ?? []) {
    const path = join(folder, name);
    const [host, pid] = name.split('-');
    const lives = host === HOST ? isRunning(Number(pid)) : (await ageOf(path)) < ABANDONED_AFTER_MS;
    if (lives) owned.push(path);
    else await removeTree(path);
  }
  return owned;
}

export async function ageOf(path: string): Promise<number> {
  return Date.now() - ((await unless(MISSING, stat(path)))?.mtimeMs ?? 0);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) !== 'ESRCH';
  }
}
