import { randomUUID } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Database } from '../compute/database.ts';
import { Lake } from '../lake/lake.ts';
import { createSecrets, type Secrets } from '../secrets.ts';
import { LocalStorage } from '../storage/local-storage.ts';
import { activeTarget, type Target } from './active-target.ts';
import { loadSettings } from './settings.ts';
import { statePath } from './state-directory.ts';

/** An open workspace: its lake, and the DuckDB instance that works on it. */
export interface Lakehouse {
  root: string;
  /** The target that it was opened for, which decides where the lake is. */
  target: Target;
  lake: Lake;
  database: Database;
  secrets: Secrets;
  close(): void;
}

export async function openLakehouse(directory: string, secrets = createSecrets()): Promise<Lakehouse> {
  const root = resolve(directory);
  const settings = await loadSettings(root);
  const { limits } = settings;
  const target = await activeTarget(root, settings);
  const database = await Database.open({
    memoryLimit: limits.memory,
    threads: limits.threads,
    spillDirectory: await spillDirectory(root),
    searchDirectory: root,
  });
  const lake = new Lake(new LocalStorage(target.lake), database);
  return { root, target, lake, database, secrets, close: () => database.close() };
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
