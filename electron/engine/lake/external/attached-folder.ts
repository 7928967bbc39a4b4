import { basename, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Database } from '../../compute/database.ts';
import { TarnError } from '../../errors.ts';
import type { Storage } from '../../storage/storage.ts';
import type { TableName } from '../../table-name.ts';
import { isAbsoluteAddress, TableFolder } from '../table-folder.ts';

export type StorageAt = (location: string) => Promise<Storage>;

/** Someone else's Delta table, at the root of a storage. Its log may name files elsewhere, as a clone's does. */
export class AttachedFolder extends TableFolder {
  override readonly isAttached = true;
  override readonly root = '';

  constructor(
    name: TableName,
    storage: Storage,
    database: Database,
    private readonly storageAt: StorageAt,
  ) {
    super(name, storage, database);
  }

  override path(relative: string): string {
    return relative;
  }

  override async localPaths(files: readonly { path: string }[]): Promise<string[]> {
    const own = (await super.localPaths(files.filter(({ path }) => !isAbsoluteAddress(path)))).values();
    const paths: string[] = [];
    for (const { path } of files) {
      paths.push((isAbsoluteAddress(path) ? await this.elsewhere(path) : own.next().value) ?? '');
    }
    return paths;
  }

  /** A table in a bucket never gets to name a file on this machine, nor the reverse. */
  private async elsewhere(address: string): Promise<string | undefined> {
    const inBucket = this.storage.locate('').startsWith('s3://');
    const [, bucket, key] = /^s3[an]?:\/\/([^/]+)\/(.+)$/is.exec(address) ?? [];
    if (inBucket && key) return (await (await this.storageAt(`s3://${bucket}`)).localPaths([key]))[0];
    const [, local] = /^(?:file:(?:\/\/)?)?(\/(?!\/).*)$/is.exec(address) ?? [];
    if (!inBucket && local) {
      const file = fileURLToPath(`file://${local.replace(/[%?#]/g, encodeURIComponent)}`);
      return (await (await this.storageAt(dirname(file))).localPaths([basename(file)]))[0];
    }
    const message = `Tarn cannot read ${this.name}: it has a file in another kind of storage (${address}).`;
    throw new TarnError('unsupported', message);
  }
}
