import { randomUUID } from 'node:crypto';
import type { Dirent, Stats } from 'node:fs';
import { mkdir, readdir, rm, rmdir, stat } from 'node:fs/promises';
import { dirname, join, posix, resolve, sep } from 'node:path';
import { TarnError } from '../errors.ts';
import { inBatches } from './batches.ts';
import { claim } from './claim.ts';
import {
  inFolder,
  isDeviceName,
  MISSING,
  removeTree,
  renameFile,
  syncFile,
  syncFolder,
  unless,
  writeSynced,
} from './disk.ts';
import { readWithStats } from './read-file.ts';
import {
  type FileInfo,
  pathParts,
  type SharedStaging,
  type Staging,
  stagingFolder,
  type Storage,
  type StoredFile,
} from './storage.ts';

/** A lake in a folder, which need not exist yet. */
export class LocalStorage implements Storage {
  private readonly root: string;

  constructor(root: string) {
    this.root = resolve(root);
  }

  locate(path: string): string {
    const parts = pathParts(path, sep);
    // Node could make such a folder, which Explorer and other readers could then not open.
    const device = process.platform === 'win32' && parts.find(isDeviceName);
    if (device) {
      throw new TarnError('invalid', `Windows does not allow a folder named "${device}" in the lake.`, {
        hint: 'Give the schema or table another name.',
      });
    }
    return join(this.root, ...parts);
  }

  async stat(path: string): Promise<FileInfo | undefined> {
    const stats = await unless(MISSING, stat(this.locate(path)));
    return stats?.isFile() ? fileInfo(stats) : undefined;
  }

  async read(path: string): Promise<StoredFile | undefined> {
    const file = await unless(MISSING, readWithStats(this.locate(path)));
    return file && { ...fileInfo(file.stats), content: file.content };
  }

  async list(folder: string): Promise<{ files: string[]; folders: string[] }> {
    const directory = this.locate(folder);
    const files: string[] = [];
    const folders: string[] = [];
    for (const entry of (await unless(MISSING, readdir(directory, { withFileTypes: true }))) ?? []) {
      const target: Dirent | Stats | undefined = entry.isSymbolicLink()
        ? await unless(MISSING, stat(join(directory, entry.name)))
        : entry;
      if (target) (target.isDirectory() ? folders : files).push(entry.name);
    }
    return { files: files.sort(), folders: folders.sort() };
  }

  /** Links to folders are not followed: what lies behind one is not the lake's to count or remove. */
  async *walk(folder: string): AsyncIterable<{ path: string } & FileInfo> {
    const entries = (await unless(MISSING, readdir(this.locate(folder), { withFileTypes: true }))) ?? [];
    const pathOf = ({ name }: Dirent) => posix.join(folder, name);
    const files = entries.filter((entry) => !entry.isDirectory()).map(pathOf);
    for (const [path, info] of await inBatches(
      files,
      async (file) => [file, await this.stat(file)] as const,
    )) {
      if (info) yield { path, ...info };
    }
    for (const entry of entries) if (entry.isDirectory()) yield* this.walk(pathOf(entry));
  }

  async put(path: string, content: string): Promise<void> {
    await this.publish(path, content, renameFile);
  }

  async putIfAbsent(path: string, content: string): Promise<boolean> {
    for (;;) {
      const outcome = await this.publish(path, content, claim);
      if (outcome !== 'retry') return outcome === 'won';
    }
  }

  async remove(paths: readonly string[]): Promise<void> {
    const files = paths.map((path) => this.locate(path));
    await inBatches(files, (file) => rm(file, { force: true }));
    for (const folder of new Set(files.map((file) => dirname(file)))) await this.removeEmpty(folder);
  }

  async localPaths(paths: readonly string[]): Promise<string[]> {
    return paths.map((path) => this.locate(path));
  }

  stage(folder: string): Promise<Staging> {
    // Beside its destination, so that keeping a file is a rename.
    return this.stageAt(stagingFolder(folder));
  }

  async stageShared(parent: string): Promise<SharedStaging> {
    const folder = stagingFolder(parent);
    const staging = await this.stageAt(folder);
    return {
      folder,
      keep: (files) =>
        staging.keep(files.map(({ from, to }) => ({ localPath: this.locate(from), path: to }))),
      close: () => staging.close(),
    };
  }

  private async stageAt(folder: string): Promise<Staging> {
    const directory = this.locate(folder);
    await inFolder(dirname(directory), () => mkdir(directory));
    return {
      directory,
      keep: async (files) => {
        const moves = files.map(({ localPath, path }) => ({ from: localPath, to: this.locate(path) }));
        await inBatches(moves, async ({ from, to }) => {
          await syncFile(from);
          await inFolder(dirname(to), () => renameFile(from, to));
        });
        await inBatches([...new Set(moves.map(({ to }) => dirname(to)))], syncFolder);
      },
      close: async () => {
        await removeTree(directory);
        await this.removeEmpty(dirname(directory));
      },
    };
  }

  /** Writes the content under a temporary name, for `place` to give it the real one. */
  private async publish<T>(
    path: string,
    content: string,
    place: (source: string, target: string) => Promise<T>,
  ): Promise<T> {
    const target = this.locate(path);
    const folder = dirname(target);
    const source = join(folder, `.${randomUUID()}.tmp`);
    try {
      await inFolder(folder, () => writeSynced(source, content));
      const outcome = await place(source, target);
      await syncFolder(folder);
      return outcome;
    } finally {
      await unless(MISSING, removeTree(source));
    }
  }

  private async removeEmpty(folder: string): Promise<void> {
    try {
      for (let empty = folder; empty.length > this.root.length; empty = dirname(empty)) await rmdir(empty);
    } catch {
      // The first folder that holds something ends the tidying.
    }
  }
}

function fileInfo({ size, mtime, mtimeMs, ino }: Stats): FileInfo {
  return { size, modified: mtime, tag: `${ino}-${size}-${mtimeMs}` };
}
