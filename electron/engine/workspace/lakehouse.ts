import { randomUUID } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Database } from '../compute/database.ts';
import type { Cluster } from '../compute/spark/cluster.ts';
import type { SparkSession } from '../compute/spark/session.ts';
import { Attachments } from '../lake/external/attachments.ts';
import { Lake } from '../lake/lake.ts';
import { createSecrets, type Secrets } from '../secrets.ts';
import { openStorage } from '../storage/open-storage.ts';
import { isS3Address } from '../storage/s3/address.ts';
import type { Storage } from '../storage/storage.ts';
import { activeTarget, type Target } from './active-target.ts';
import { followAttached } from './attached-settings.ts';
import { loadSettings } from './settings.ts';
import { sparkCluster, sparkSettings } from './spark-cluster.ts';
import { statePath } from './state-directory.ts';
import { closeAccess, openLakeStorage, storageAccess } from './storage-access.ts';

/** An open workspace: its lake, and the DuckDB instance that works on it. */
export interface Lakehouse {
  root: string;
  /** The target that it was opened for, which decides where the lake is. */
  target: Target;
  lake: Lake;
  database: Database;
  secrets: Secrets;
  /** The files of the lake, whichever layer they are in. */
  storage: Storage;
  /** Another folder or `s3://` prefix, with the workspace's credentials and cache. A path is from its root. */
  storageAt(location: string): Promise<Storage>;
  /** The cluster that tarn.yml or SPARK_REMOTE names now. It contacts nothing, and throws if there is none. */
  sparkCluster(): Promise<Cluster>;
  /** A new session on that cluster, for the caller to close. */
  openSpark(signal?: AbortSignal): Promise<SparkSession>;
  close(): void;
}

export async function openLakehouse(directory: string, secrets = createSecrets()): Promise<Lakehouse> {
  const root = resolve(directory);
  const settings = await loadSettings(root);
  const { limits } = settings;
  const target = await activeTarget(root, settings);
  const access = storageAccess(root, target.storage, secrets);
  const storage = await openLakeStorage(target, access);
  const storageAt = (location: string) =>
    openStorage(isS3Address(location) ? location : resolve(root, location), access);
  const database = await Database.open({
    memoryLimit: limits.memory,
    threads: limits.threads,
    spillDirectory: await spillDirectory(root),
    searchDirectory: root,
  });
  const lake = new Lake(
    storage,
    database,
    new Attachments(followAttached(root, settings), storageAt, database),
  );
  const cluster = async () =>
    sparkCluster(root, sparkSettings(await loadSettings(root), target.name), secrets);
  const openSpark = async (signal?: AbortSignal) => {
    const { SparkSession } = await import('../compute/spark/session.ts');
    return SparkSession.open(await cluster(), signal);
  };
  const close = () => {
    database.close();
    void closeAccess(access);
  };
  return {
    root,
    target,
    lake,
    database,
    secrets,
    storage,
    storageAt,
    sparkCluster: cluster,
    openSpark,
    close,
  };
}

/** Beside the data, since the system's temporary folder may be held in memory; there only if the workspace is read-only. */
export async function spillDirectory(root: string): Promise<string> {
  const parent = statePath(root, 'tmp');
  const writable = await mkdir(parent, { recursive: true }).then(
    () => parent,
    () => tmpdir(),
  );
  return join(writable, `spill-${randomUUID()}`);
}
