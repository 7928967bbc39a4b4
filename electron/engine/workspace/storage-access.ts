import type { Secrets } from '../secrets.ts';
import { cachedFilesIn, FileCache } from '../storage/cache/file-cache.ts';
import { LayeredStorage } from '../storage/layered-storage.ts';
import { openStorage, type StorageAccess } from '../storage/open-storage.ts';
import { S3Connection } from '../storage/s3/client.ts';
import type { Storage } from '../storage/storage.ts';
import type { Target } from './active-target.ts';
import { statePath } from './state-directory.ts';
import { cacheBytes, s3Options, type StorageSettings } from './storage-settings.ts';

const CACHE = 'cache';

export function storageAccess(root: string, settings: StorageSettings, secrets: Secrets): StorageAccess {
  return {
    connection: new S3Connection(() => s3Options(settings, secrets)),
    cache: new FileCache(statePath(root, CACHE), cacheBytes(settings)),
  };
}

export async function closeAccess({ connection, cache }: StorageAccess): Promise<void> {
  connection.close();
  await cache.close();
}

export async function openLakeStorage({ lake, storage }: Target, access: StorageAccess): Promise<Storage> {
  const main = await openStorage(lake, access);
  const layers = new Map<string, Storage>();
  for (const [name, location] of Object.entries(storage.layers ?? {})) {
    layers.set(name, await openStorage(location, access));
  }
  return layers.size > 0 ? new LayeredStorage(main, layers) : main;
}

/** The local folders from which SQL reads a target's tables. */
export function tableFolders(root: string, { lake, storage }: Target): string[] {
  return [...(storage.location ? [] : [lake]), cachedFilesIn(statePath(root, CACHE))];
}
