import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { systemCode } from '../../errors.ts';
import { passPool } from '../readers/threads/pass-pool.ts';
import { readCacheFile, writeCacheFile } from './cache-file.ts';
import { isWithinTick } from './file-times.ts';
import { readablePath, stampOf, type InboxFile } from './inbox.ts';

export interface HashedFile extends InboxFile {
  hash: string;
  /** Whether the file was so new when hashed that another write could leave its times as they are. */
  isFresh: boolean;
}

const entriesSchema = z.array(z.tuple([z.string(), z.string().regex(/^[0-9a-f]{64}$/)]));

/** Remembers the hash of each file for as long as its size and times, or its ETag, stay the same. */
export class HashCache {
  private readonly used = new Map<string, string>();

  private constructor(
    private readonly path: string,
    private readonly known: ReadonlyMap<string, string>,
    private readonly signal: AbortSignal | undefined,
  ) {}

  static async open(directory: string, signal: AbortSignal | undefined): Promise<HashCache> {
    const path = join(directory, 'file-hashes.json');
    const entries = await readCacheFile(path, entriesSchema);
    return new HashCache(path, new Map(entries), signal);
  }

  async hash(file: InboxFile): Promise<HashedFile> {
    const key = keyOf(file);
    const known = this.known.get(key);
    const isFresh = !known && isWithinTick(file.stats);
    const hashed = { ...file, isFresh, hash: known ?? (await this.digest(file)) };
    // A write during hashing changes the file's key, so a hash of mixed content is never looked up.
    if (!isFresh) this.used.set(key, hashed.hash);
    return hashed;
  }

  /** The hash, if no reading is needed to tell it. */
  recall(file: InboxFile): string | undefined {
    return this.known.get(keyOf(file));
  }

  /** Takes a hash that was worked out elsewhere, when the file was no longer `isWithinTick`. */
  remember(file: InboxFile, hash: string): HashedFile {
    this.used.set(keyOf(file), hash);
    return { ...file, isFresh: false, hash };
  }

  /** Whether the file still has the content that was hashed. */
  async isUnchanged(file: HashedFile): Promise<boolean> {
    // The copy of an object is of one version, and never changes.
    if (file.download) return true;
    try {
      if (stampOf(await stat(file.path, { bigint: true })) !== stampOf(file.stats)) return false;
      if (!file.isFresh) return true;
      // Hashing it again also lets a file that has aged in the meantime into the cache.
      const hasAged = !isWithinTick(file.stats);
      if ((await this.digest(file)) !== file.hash) return false;
      if (hasAged) this.used.set(keyOf(file), file.hash);
      return true;
    } catch (error) {
      if (systemCode(error)) return false;
      throw error;
    }
  }

  async save(): Promise<void> {
    const { used, known, path } = this;
    if (used.size === known.size && [...used.keys()].every((key) => known.has(key))) return;
    await writeCacheFile(path, [...used]);
  }

  private async digest(file: InboxFile): Promise<string> {
    return passPool.run('digest', await readablePath(file), Number(file.stats.size), this.signal);
  }
}

function keyOf({ name, stats }: InboxFile): string {
  return `${stampOf(stats)}:${name}`;
}
