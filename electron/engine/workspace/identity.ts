import { randomUUID } from 'node:crypto';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { unless } from '../storage/disk.ts';
import { statePath } from './state-directory.ts';

/** A random id in `.tarn`. It tells a workspace from another that was later put at the same path. */
export function readWorkspaceId(root: string): Promise<string | undefined> {
  return readFile(statePath(root, 'id'), 'utf8').catch(() => undefined);
}

export async function ensureWorkspaceId(root: string): Promise<string> {
  await mkdir(statePath(root), { recursive: true });
  await unless(['EEXIST'], writeFile(statePath(root, 'id'), randomUUID(), { flag: 'wx' }));
  return readFile(statePath(root, 'id'), 'utf8');
}
