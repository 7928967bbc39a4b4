import { createWriteStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { TarnError } from '../../errors.ts';
import { inBatches } from '../batches.ts';
import type { FileCache, Source } from '../cache/file-cache.ts';
import { removeTree } from '../disk.ts';
import {
  type FileInfo,
  pathParts,
  type SharedStaging,
  type Staging,
  stagingFolder,
  type Storage,
  type StoredFile,
} from '../storage.ts';
import type { S3Address } from './address.ts';
import { Bucket } from './bucket.ts';
import type { S3Connection } from './client.ts';
import { ExclusiveWrites } from './exclusive-writes.ts';

const UPLOADS = 4;

/** Such a name is never used twice. Any other is: a table that is built again has a new checkpoint 10. */
const UNIQUE_NAME = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}[^/]*\.parquet$/i;

/** A lake under a prefix of a bucket. DuckDB reads and writes local copies. */
export class S3Storage implements Storage {
  private readonly bucket: Bucket;
  private readonly prefix: string;
  private readonly writes: ExclusiveWrites;

  constructor(
    { bucket, prefix }: S3Address,
    connection: S3Connection,
    private readonly cache: FileCache,
  ) {
    this.bucket = new Bucket(bucket, connection);
    this.prefix = prefix;
    this.writes = new ExclusiveWrites(this.bucket, prefix);
  }

  locate(path: string): string {
    return this.bucket.locate(this.key(path));
  }

  async stat(path: string): Promise<FileInfo | undefined> {
    const found = this.key(path) ? await this.bucket.head(this.key(path)) : undefined;
    return found && { size: found.size, modified: found.modified, tag: found.tag };
  }

  async read(path: string): Promise<StoredFile | undefined> {
    const identity = this.identity(path);
    const known = await this.cache.recall(identity);
    const file = await this.bucket.get(
      this.key(path),
      async (body, info) => ({ ...info, content: await buffer(body) }),
      known?.tag,
    );
    if (file === 'missing') return undefined;
    if (file === 'unchanged') return known;
    await this.cache.remember(identity, file);
    return file;
  }

  async list(folder: string): Promise<{ files: string[]; folders: string[] }> {
    const prefix = this.folderKey(folder);
    const files: string[] = [];
    const folders = new Set<string>();
    for await (const { objects, prefixes } of this.bucket.list(prefix, '/')) {
      files.push(...objects.map(({ key }) => key.slice(prefix.length)));
      for (const each of prefixes) folders.add(each.slice(prefix.length, -1));
    }
    // A console's "create folder" makes an object with the folder's own name.
    return { files: files.filter(Boolean).sort(), folders: [...folders].filter(Boolean).sort() };
  }

  async *walk(folder: string): AsyncIterable<{ path: string } & FileInfo> {
    for await (const { objects } of this.bucket.list(this.folderKey(folder))) {
      for (const { key, ...info } of objects) {
        if (!key.endsWith('/')) yield { path: key.slice(this.prefix.length), ...info };
      }
    }
  }

  async put(path: string, content: string): Promise<void> {
    const key = this.key(path);
    await this.writes.requireSafe();
    await this.bucket.put(key, content);
  }

  async putIfAbsent(path: string, content: string): Promise<boolean> {
    return this.writes.putIfAbsent(this.key(path), content);
  }

  async remove(paths: readonly string[]): Promise<void> {
    if (paths.length === 0) return;
    const keys = paths.map((path) => this.key(path));
    await this.writes.requireSafe();
    await this.bucket.delete(keys);
  }

  async localPaths(paths: readonly string[], tags: readonly string[] = []): Promise<string[]> {
    const wanted = paths.map((path, index) => ({ path, tag: tags[index] }));
    return this.cache.localPaths(await inBatches(wanted, ({ path, tag }) => this.source(path, tag)));
  }

  async stage(): Promise<Staging> {
    await this.writes.requireSafe();
    const directory = await this.cache.scratchFolder();
    return {
      directory,
      keep: async (files) => {
        const keep = async ({ localPath, path }: (typeof files)[number]) => {
          await this.bucket.upload(this.key(path), localPath);
          // The step's tests read it next.
          if (UNIQUE_NAME.test(path)) await this.cache.adopt(this.identity(path), localPath);
        };
        await inBatches(files, keep, UPLOADS);
      },
      close: () => removeTree(directory),
    };
  }

  async stageShared(parent: string): Promise<SharedStaging> {
    await this.writes.requireSafe();
    const folder = stagingFolder(parent);
    return {
      folder,
      keep: async (files) => {
        await inBatches(files, ({ from, to, size }) => this.bucket.copy(this.key(from), this.key(to), size));
      },
      // By key, because Hadoop also leaves an object for each folder.
      close: async () => {
        const keys: string[] = [];
        for await (const { objects } of this.bucket.list(this.folderKey(folder)))
          keys.push(...objects.map(({ key }) => key));
        await this.bucket.delete(keys);
      },
    };
  }

  private async source(path: string, listedTag: string | undefined): Promise<Source> {
    const changed = (what: string) =>
      new TarnError('storage', `${this.locate(path)} ${what}.`, {
        hint: 'If another program is at work there, try again when it has finished.',
      });
    const info = listedTag || UNIQUE_NAME.test(path) ? { tag: listedTag ?? '' } : await this.stat(path);
    if (!info) throw changed('does not exist');
    return {
      identity: info.tag + this.identity(path),
      download: async (localPath) => {
        const tag = await this.bucket.get(this.key(path), async (body, sent) => {
          await pipeline(body, createWriteStream(localPath));
          return sent.tag;
        });
        if (tag === 'missing') throw changed('does not exist');
        if (info.tag && tag !== info.tag) throw changed('was replaced while it was being read');
      },
    };
  }

  private identity(path: string): string {
    return `${this.bucket.connection.endpoint() ?? ''} ${this.locate(path)}`;
  }

  private key(path: string): string {
    pathParts(path);
    return this.prefix + path;
  }

  private folderKey(folder: string): string {
    return this.key(folder && `${folder.replace(/\/$/, '')}/`);
  }
}
