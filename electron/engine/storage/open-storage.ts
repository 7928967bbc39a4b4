import type { FileCache } from './cache/file-cache.ts';
import { LocalStorage } from './local-storage.ts';
import { isS3Address, parseS3Address } from './s3/address.ts';
import type { S3Connection } from './s3/client.ts';
import { S3Storage } from './s3/s3-storage.ts';
import type { Storage } from './storage.ts';

/** What it takes to reach a bucket. A local folder needs neither. */
export interface StorageAccess {
  connection: S3Connection;
  cache: FileCache;
}

/** `location` is a local path or `s3://bucket/prefix`. Nothing is contacted until the storage is used. */
export async function openStorage(location: string, { connection, cache }: StorageAccess): Promise<Storage> {
  return isS3Address(location)
    ? new S3Storage(parseS3Address(location), connection, cache)
    : new LocalStorage(location);
}
