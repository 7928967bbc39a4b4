import { join } from 'node:path';
import { z } from 'zod';
import { systemCode, type Problem } from '../../errors.ts';
import { explainFailure } from '../readers/failure.ts';
import { readCacheFile, writeCacheFile } from './cache-file.ts';
import { HashCache } from './hash-cache.ts';
import { readablePath, type InboxFile } from './inbox.ts';

const verdictSchema = z.object({
  /** The phrases that are near the top of the file. */
  found: z.array(z.string()),
  /** Why it could not be searched. */
  fault: z.string().optional(),
});
const savedSchema = z.object({ phrases: z.array(z.string()), verdicts: z.record(z.string(), verdictSchema) });

export type Verdict = z.infer<typeof verdictSchema>;

export function withoutAccents(text: string): string {
  return text.normalize('NFD').replace(/\p{Mn}/gu, '');
}

function fold(text: string): string {
  return withoutAccents(text).toLowerCase().replace(/\s/g, '');
}

/** Remembers by content hash which phrases a file holds, so that it is opened once. */
export class ContentCache {
  private readonly used = new Map<string, Verdict>();

  private constructor(
    private readonly path: string,
    private readonly phrases: string[],
    private readonly known: ReadonlyMap<string, Verdict>,
    private readonly hashes: HashCache,
    private readonly signal: AbortSignal | undefined,
  ) {}

  static async open(directory: string, phrases: string[], signal?: AbortSignal): Promise<ContentCache> {
    const path = join(directory, 'content-verdicts.json');
    const saved = await readCacheFile(path, savedSchema);
    const verdicts = saved && JSON.stringify(saved.phrases) === JSON.stringify(phrases) ? saved.verdicts : {};
    const hashes = await HashCache.open(directory, signal);
    return new ContentCache(path, phrases, new Map(Object.entries(verdicts)), hashes, signal);
  }

  async verdict(file: InboxFile): Promise<Verdict> {
    try {
      const hashed = await this.hashes.hash(file);
      const known = this.known.get(hashed.hash);
      const verdict = known ?? (await this.search(await readablePath(file)));
      if (known || (await this.hashes.isUnchanged(hashed))) this.used.set(hashed.hash, verdict);
      return verdict;
    } catch (error) {
      return faulty(explainFailure(error));
    }
  }

  async save(): Promise<void> {
    const { used, known, path, phrases } = this;
    await this.hashes.save();
    if (used.size === known.size && [...used.keys()].every((hash) => known.has(hash))) return;
    await writeCacheFile(path, { phrases, verdicts: Object.fromEntries(used) });
  }

  private async search(path: string): Promise<Verdict> {
    const { topOfFile } = await import('./top-of-file.ts');
    try {
      const top = fold(await topOfFile(path, this.signal));
      return { found: this.phrases.filter((phrase) => top.includes(fold(phrase))) };
    } catch (error) {
      // A lock or a missing permission says nothing about the content, and must not be remembered.
      if (systemCode(error)) throw error;
      return faulty(explainFailure(error));
    }
  }
}

function faulty({ message }: Problem): Verdict {
  return { found: [], fault: message };
}
