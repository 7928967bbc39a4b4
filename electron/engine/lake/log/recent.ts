import { z } from 'zod';
import type { TableFolder } from '../table-folder.ts';
import { type Checkpoint, LOG_FOLDER, logName, logPath } from './entries.ts';

// Finds the end of a log without listing its folder, which takes longer with every commit. Each answer is a
// shortcut: where it is undefined, a listing has the truth.

export const POINTER = `${LOG_FOLDER}/_last_checkpoint`;

const LOOK_AHEAD = 10;

const pointerSchema = z.object({ version: z.int().nonnegative() });

export function checkpointAt(version: number): Checkpoint {
  return { version, files: [{ path: logName(version, 'checkpoint.parquet') }] };
}

export async function hasCommit(folder: TableFolder, version: number): Promise<boolean> {
  return (await folder.storage.stat(logPath(folder, version))) !== undefined;
}

/** The version in `_last_checkpoint`. Clean-up takes the oldest commits first, so while that one stands the later ones do. */
export async function lastCheckpointed(folder: TableFolder): Promise<number | undefined> {
  const file = await folder.storage.read(folder.path(POINTER));
  if (!file) return undefined;
  let version: number;
  try {
    ({ version } = pointerSchema.parse(JSON.parse(file.content.toString())));
  } catch {
    return undefined;
  }
  return (await hasCommit(folder, version)) ? version : undefined;
}

export async function findEnd(
  folder: TableFolder,
): Promise<{ checkpoint: number; newest: number } | undefined> {
  const checkpoint = await lastCheckpointed(folder);
  if (checkpoint === undefined) return undefined;
  for (let newest = checkpoint; ;) {
    const next = Array.from({ length: LOOK_AHEAD }, (_, index) => hasCommit(folder, newest + 1 + index));
    const found = await Promise.all(next);
    const gap = found.indexOf(false);
    if (gap === 0 && !found.includes(true)) return { checkpoint, newest };
    // A commit past a missing one: the gap must not pass for the end.
    if (gap === 0) return undefined;
    newest += gap < 0 ? LOOK_AHEAD : gap;
  }
}
