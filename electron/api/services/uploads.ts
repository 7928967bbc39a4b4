import { randomUUID } from 'node:crypto';
import { appendFile, mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { TarnError } from '../../engine/errors.ts';
import type { ImportFile } from '../../engine/run/import/inspect.ts';
import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';
import { statePath } from '../../engine/workspace/state-directory.ts';

const MAX_GB = 10;
const IDLE_MS = 2 * 60 * 60_000;
const LEFTOVER_MS = 24 * 60 * 60_000;

interface Upload extends ImportFile {
  size: number;
  received: number;
  timer: NodeJS.Timeout;
}

/** Files that a window sends piece by piece, kept until they are imported, discarded or long unused. */
export class Uploads {
  private readonly open = new Map<string, Upload>();

  constructor(private readonly folder: string) {}

  async begin(name: string, size: number): Promise<string> {
    if (size > MAX_GB * 1e9) {
      throw new TarnError('unsupported', `The window takes files of up to ${MAX_GB} GB.`, {
        file: name,
        hint: 'Load a larger one with "tarn import", or put it in the inbox.',
      });
    }
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    await this.sweep();
    const id = randomUUID();
    // The ending helps to tell the format. No other part of the name reaches the disk.
    const path = join(this.folder, id + (/(\.\w{1,12}){1,2}$/.exec(name)?.[0] ?? ''));
    await appendFile(path, '');
    const timer = setTimeout(() => void this.discard(id), IDLE_MS).unref();
    this.open.set(id, { name, path, size, received: 0, timer });
    return id;
  }

  async append(id: string, offset: number, bytes: Uint8Array): Promise<void> {
    const upload = this.get(id);
    if (offset !== upload.received || offset + bytes.length > upload.size)
      throw new TarnError('usage', 'This piece does not continue the upload.', { file: upload.name });
    await appendFile(upload.path, bytes);
    upload.received += bytes.length;
    // It was discarded meanwhile, and the write has made its file anew.
    if (!this.open.has(id)) await rm(upload.path, { force: true });
  }

  /** The file as far as it has come. */
  get(id: string): Upload {
    const upload = this.open.get(id);
    if (!upload)
      throw new TarnError('not-found', 'This upload has expired.', { hint: 'Choose the file again.' });
    upload.timer.refresh();
    return upload;
  }

  complete(id: string): ImportFile {
    const { name, path, size, received } = this.get(id);
    if (received < size) throw new TarnError('usage', 'This file has not fully arrived.', { file: name });
    return { name, path };
  }

  async discard(id: string): Promise<void> {
    const upload = this.open.get(id);
    if (!upload) return;
    this.open.delete(id);
    clearTimeout(upload.timer);
    // Windows cannot delete a file that is being read; a later sweep does.
    await rm(upload.path, { force: true }).catch(() => {});
  }

  async close(): Promise<void> {
    await Promise.all([...this.open.keys()].map((id) => this.discard(id)));
  }

  /** Removes what a process that was killed left behind. */
  private async sweep(): Promise<void> {
    for (const name of await readdir(this.folder)) {
      const path = join(this.folder, name);
      const stats = await stat(path).catch(() => undefined);
      if (stats && Date.now() - stats.mtimeMs > LEFTOVER_MS) await rm(path, { force: true }).catch(() => {});
    }
  }
}

export const uploads = ({ root }: Lakehouse) => new Uploads(statePath(root, 'tmp', 'uploads'));
