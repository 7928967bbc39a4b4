import { link, mkdir, readdir, rename, rm, rmdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, MISSING, removeTree, renameFile, unless } from './disk.ts';

type Outcome = 'won' | 'lost' | 'retry';

const NO_LINKS = ['EPERM', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'EINVAL', 'EISDIR', 'EXDEV', 'EMLINK'];
const OCCUPIED = ['ENOTEMPTY', 'EEXIST', 'EPERM', 'EACCES'];

const POLL_MS = 10;
const PATIENCE_POLLS = 100;
const MAX_POLLS = 3000;

/** Gives the finished file `source` the name `target`, unless that name is taken. */
export async function claim(source: string, target: string): Promise<Outcome> {
  try {
    await link(source, target);
    return 'won';
  } catch (error) {
    if (hasCode(error, ['EEXIST'])) return 'lost';
    if (hasCode(error, NO_LINKS)) return claimByLock(source, target);
    throw error;
  }
}

/**
 * For file systems without hard links. The lock is a folder that holds the claimant's own file, and breaking
 * it deletes that file. So a holder that was slow rather than dead has nothing left to rename over the winner.
 */
async function claimByLock(source: string, target: string): Promise<Outcome> {
  const lock = join(dirname(target), `.${basename(target)}.lock`);
  const candidate = `${source}.lock`;
  const held = join(lock, basename(source));
  try {
    await mkdir(candidate);
    await renameFile(source, join(candidate, basename(source)));
    await acquire(candidate, lock);
    if (await unless(MISSING, stat(target))) return 'lost';
    const renamed = renameFile(held, target).then(() => 'won' as const);
    return (await unless(MISSING, renamed)) ?? 'retry';
  } finally {
    await removeTree(candidate);
    await release(lock, basename(source));
  }
}

async function acquire(candidate: string, lock: string): Promise<void> {
  const sightings = new Map<string, number>();
  for (let poll = 1; ; poll++) {
    try {
      return await rename(candidate, lock);
    } catch (error) {
      if (poll === MAX_POLLS || !hasCode(error, OCCUPIED)) throw error;
    }
    const holders = (await unless(MISSING, readdir(lock))) ?? [];
    if (holders.length === 0) await release(lock);
    for (const holder of holders) {
      const seen = (sightings.get(holder) ?? 0) + 1;
      sightings.set(holder, seen);
      if (seen > PATIENCE_POLLS) await release(lock, holder);
    }
    await sleep(POLL_MS);
  }
}

async function release(lock: string, holder?: string): Promise<void> {
  if (holder) await rm(join(lock, holder), { force: true });
  await unless([...MISSING, ...OCCUPIED], rmdir(lock));
}
