import { lstat, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { LEFTOVER_AGE_MS } from '../../lake/maintenance/garbage.ts';
import { MISSING, removeTree, unless } from '../../storage/disk.ts';
import { statePath } from '../../workspace/state-directory.ts';
import { listEntries } from '../../workspace/text-file.ts';
import { liveClaims } from '../pipeline-lock.ts';

/** An open workspace may come back to these folders at any time, so they are only emptied. */
const LONG_LIVED = /^(spill-|uploads$)/;

/** Clears what crashed runs left in `.tarn/tmp`, and gives the size of each file. It waits for a time when none is running. */
export async function clearScratch(
  root: string,
  pipelines: readonly string[],
  { now, dryRun }: { now: number; dryRun?: boolean },
): Promise<{ size: number }[]> {
  const claims = await Promise.all(pipelines.map((pipeline) => liveClaims(root, pipeline)));
  if (claims.flat().length > 0) return [];
  const cleared: { size: number }[] = [];
  for (const { name } of await listEntries(statePath(root, 'tmp'))) {
    const path = statePath(root, 'tmp', name);
    const inside = (await unless(MISSING, readdir(path, { recursive: true }))) ?? [];
    const found = await Promise.all(['', ...inside].map((each) => unless(MISSING, lstat(join(path, each)))));
    if (found.some((stats) => !stats || now - stats.mtimeMs <= LEFTOVER_AGE_MS)) continue;
    cleared.push(...found.flatMap((stats) => (stats?.isFile() ? [stats] : [])));
    if (dryRun) continue;
    for (const each of LONG_LIVED.test(name) ? inside : ['']) {
      await removeTree(join(path, each));
    }
  }
  return cleared;
}
