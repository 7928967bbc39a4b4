import { randomBytes } from 'node:crypto';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { removeTree } from '../engine/storage/disk.ts';
import { type Lakehouse, spillDirectory } from '../engine/workspace/lakehouse.ts';

export const DOWNLOAD_PREFIX = '/download/';

const WAIT_MS = 5 * 60_000;

export interface Download {
  path: string;
  name: string;
}

/**
 * Exported files that wait for a browser to fetch them. A link cannot carry the token, so each file has an
 * address that cannot be guessed and works once.
 */
class Downloads {
  private readonly waiting = new Map<string, Download & { timer: NodeJS.Timeout }>();
  private folder?: Promise<string>;

  constructor(private readonly root: string) {}

  /** Has `write` make a file, and returns its outcome with the file's address. */
  async offer<T>(name: string, write: (path: string) => Promise<T>): Promise<T & { url: string }> {
    const folder = await (this.folder ??= spillDirectory(this.root));
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const ticket = randomBytes(24).toString('hex');
    const path = join(folder, ticket);
    const outcome = await write(path);
    const timer = setTimeout(() => void this.redeem(ticket, async () => {}).catch(() => {}), WAIT_MS).unref();
    this.waiting.set(ticket, { path, name, timer });
    return { ...outcome, url: DOWNLOAD_PREFIX + ticket };
  }

  /** Lends the ticket's file to `send`, then deletes it. False if there is no such ticket. */
  async redeem(ticket: string, send: (download: Download) => Promise<void>): Promise<boolean> {
    const download = this.waiting.get(ticket);
    if (!download) return false;
    this.waiting.delete(ticket);
    clearTimeout(download.timer);
    try {
      await send(download);
    } finally {
      await rm(download.path, { force: true });
    }
    return true;
  }

  async close(): Promise<void> {
    for (const { timer } of this.waiting.values()) clearTimeout(timer);
    // Windows cannot delete a file that is still being sent; `redeem` then does.
    if (this.folder) await removeTree(await this.folder).catch(() => {});
  }
}

export const downloads = ({ root }: Lakehouse) => new Downloads(root);
