import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { inBatches } from '../batches.ts';
import { MISSING, syncFile, unless } from '../disk.ts';
import type { StoredFile } from '../storage.ts';
import { Holds } from './holds.ts';
import { ownedPath, stillOwned } from './owned.ts';

export interface Source {
  /** Never the same for two contents. It ends in the file's name. */
  identity: string;
  download(localPath: string): Promise<void>;
}

const TIDY_MS = 10_000;
const DOWNLOADS = 8;

/** Trimming goes this far below the cap, so that the next download does not call for another. */
const TRIM_TO = 0.9;

/** The folder that SQL reads cached files from. */
export function cachedFilesIn(directory: string): string {
  return join(directory, 'files');
}

/** Local copies of remote files, shared by processes. Past `capacity` bytes, the least recently used go. */
export class FileCache {
  private readonly files: string;
  private readonly scratch: string;
  private readonly holds: Holds;
  private readonly downloads = new Map<string, Promise<void>>();
  /** At the last count, and added by this process since. */
  private bytes?: { counted: number; added: number };
  private tidying: Promise<void> = Promise.resolve();
  private timer?: NodeJS.Timeout;

  constructor(
    directory: string,
    private readonly capacity: number,
  ) {
    this.files = cachedFilesIn(directory);
    this.scratch = join(directory, 'scratch');
    this.holds = new Holds(directory);
  }

  /** Downloads the files that are not here. They stay, whatever the cap, while a session may read them. */
  async localPaths(sources: readonly Source[]): Promise<string[]> {
    if (sources.length === 0) return [];
    const wanted = sources.map((source) => ({ source, name: nameOf(source.identity) }));
    const names = wanted.map(({ name }) => name);
    try {
      await this.holds.hold(names, async () => {
        await inBatches(wanted, ({ name, source }) => this.fetch(name, source), DOWNLOADS);
        await this.tidy();
      });
    } finally {
      this.tidyLater();
    }
    return names.map((name) => join(this.files, name));
  }

  /** Takes over a file from a scratch folder. */
  async adopt(identity: string, localPath: string): Promise<void> {
    await this.install(localPath, nameOf(identity));
    this.tidyLater();
  }

  /** The last content seen of a small file that may have changed since. */
  async recall(identity: string): Promise<StoredFile | undefined> {
    try {
      const kept = await readFile(join(this.files, nameOf(`${identity}.seen`)));
      const end = kept.indexOf('\n');
      const [tag, time, size] = JSON.parse(kept.toString('utf8', 0, end)) as [string, number, number];
      const content = kept.subarray(end + 1);
      return content.length === size ? { tag, modified: new Date(time), size, content } : undefined;
    } catch {
      return undefined;
    }
  }

  /** It only saves a download, so failing to is no error. */
  async remember(identity: string, { tag, modified, content }: StoredFile): Promise<void> {
    const heading = `${JSON.stringify([tag, modified.getTime(), content.length])}\n`;
    await this.create(nameOf(`${identity}.seen`), (draft) => writeFile(draft, [heading, content])).catch(
      () => {},
    );
    this.tidyLater();
  }

  /** A new folder on the cache's own disk. The caller removes it. */
  async scratchFolder(): Promise<string> {
    const folder = ownedPath(this.scratch);
    await mkdir(folder, { recursive: true });
    return folder;
  }

  /** Lets go of files that are no longer read, and trims to the cap. It never fails: the next one makes up for it. */
  tidy(release: 'unused' | 'all' = 'unused'): Promise<void> {
    this.tidying = this.tidying
      .then(() => this.holds.release(release))
      .then(() => this.trim())
      .catch(() => {});
    return this.tidying;
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    if (this.timer || this.bytes) await this.tidy('all');
  }

  private tidyLater(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      void this.tidy().then(() => this.holds.isEmpty || this.tidyLater());
    }, TIDY_MS).unref();
  }

  private async fetch(name: string, source: Source): Promise<void> {
    if (await markUsed(join(this.files, name))) return;
    const download =
      this.downloads.get(name) ??
      this.create(name, (draft) => source.download(draft)).finally(() => this.downloads.delete(name));
    this.downloads.set(name, download);
    await download;
  }

  private async create(name: string, write: (draft: string) => Promise<void>): Promise<void> {
    const draft = ownedPath(this.scratch);
    await mkdir(this.scratch, { recursive: true });
    try {
      await write(draft);
      await this.install(draft, name);
    } finally {
      await rm(draft, { force: true });
    }
  }

  private async install(draft: string, name: string): Promise<void> {
    const path = join(this.files, name);
    const { size } = await stat(draft);
    // A power cut must not leave a name with half its content.
    await syncFile(draft);
    await markUsed(draft);
    await mkdir(this.files, { recursive: true });
    await rename(draft, path).catch(async (error: unknown) => {
      // Windows will not replace a copy that another process fetched and is reading.
      if (!(await markUsed(path))) throw error;
    });
    if (this.bytes) this.bytes.added += size;
  }

  private async trim(): Promise<void> {
    const { counted = Infinity, added = 0 } = this.bytes ?? {};
    // Other processes add files too, so the count is renewed well before this one alone would reach the cap.
    if (counted + added <= this.capacity && added < this.capacity * (1 - TRIM_TO)) return;
    await stillOwned(this.scratch);
    const names = (await unless(MISSING, readdir(this.files))) ?? [];
    const files = await inBatches(names, async (name) => {
      const { size = 0, atimeMs = 0 } = (await unless(MISSING, stat(join(this.files, name)))) ?? {};
      return { name, size, used: atimeMs };
    });
    const bytes = { counted: files.reduce((sum, { size }) => sum + size, 0), added: 0 };
    this.bytes = bytes;
    if (bytes.counted <= this.capacity) return;
    await this.holds.evict(async (isFree) => {
      for (const { name, size } of files.sort((a, b) => a.used - b.used)) {
        if (bytes.counted <= this.capacity * TRIM_TO) return;
        if (!isFree(name)) continue;
        await unless(['EBUSY', 'EPERM'], rm(join(this.files, name), { force: true }));
        bytes.counted -= size;
      }
    });
  }
}

/** Keys can hold what no file name can. The extension is kept for readers that go by it. */
function nameOf(identity: string): string {
  const [extension = ''] = /(\.[a-z\d]{1,10}){1,2}$/i.exec(identity) ?? [];
  return createHash('sha256').update(identity).digest('hex').slice(0, 32) + extension;
}

/** False if the file is not there. Its modification time is constant, or DuckDB would drop what it has read of it. */
async function markUsed(path: string): Promise<boolean> {
  const marked = utimes(path, new Date(), new Date('2000-01-01')).then(() => true);
  return (await unless(MISSING, marked)) ?? false;
}
