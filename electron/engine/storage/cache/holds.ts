import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MISSING, unless } from '../disk.ts';
import { ageOf, ownedPath, stillOwned } from './owned.ts';
import { mayBeRead } from './readers.ts';

const POLL_MS = 20;

/** An eviction stops after this long, so a notice that is twice as old is one that was never taken down. */
const EVICTION_MS = 10_000;

/**
 * Which cached files are in use, in any process. A reader writes its hold and then waits out any eviction; an
 * evictor posts its notice and then reads the holds. Whichever comes second sees the other.
 */
export class Holds {
  private readonly own = new Map<string, number>();
  private readonly holds: string;
  private readonly notices: string;

  constructor(directory: string) {
    this.holds = join(directory, 'holds');
    this.notices = join(directory, 'evictions');
  }

  get isEmpty(): boolean {
    return this.own.size === 0;
  }

  /** These files stay while `work` runs, and then for as long as a session may read them. */
  async hold<T>(names: readonly string[], work: () => Promise<T>): Promise<T> {
    const path = ownedPath(this.holds);
    await mkdir(this.holds, { recursive: true });
    try {
      await writeFile(path, names.join('\n'));
      while (await this.isEvicting()) await sleep(POLL_MS);
      return await work();
    } finally {
      this.own.set(path, performance.now());
    }
  }

  async release(which: 'unused' | 'all'): Promise<void> {
    for (const [path, handedOut] of this.own) {
      if (which === 'unused' && mayBeRead(handedOut)) continue;
      this.own.delete(path);
      await rm(path, { force: true });
    }
  }

  /** `work` may remove the files that `isFree` allows. */
  async evict(work: (isFree: (name: string) => boolean) => Promise<void>): Promise<void> {
    const notice = ownedPath(this.notices);
    const deadline = Date.now() + EVICTION_MS;
    await unless(['EEXIST'], mkdir(this.notices));
    await writeFile(notice, '');
    try {
      const held = new Set<string>();
      for (const path of await stillOwned(this.holds)) {
        for (const name of (await unless(MISSING, readFile(path, 'utf8')))?.split('\n') ?? []) held.add(name);
      }
      await work((name) => !held.has(name) && Date.now() < deadline);
    } finally {
      await rm(notice, { force: true });
    }
  }

  private async isEvicting(): Promise<boolean> {
    const ages = await Promise.all((await stillOwned(this.notices)).map(ageOf));
    return ages.some((age) => age < 2 * EVICTION_MS);
  }
}
