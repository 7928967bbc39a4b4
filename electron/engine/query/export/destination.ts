import { randomUUID } from 'node:crypto';
import { rm, stat, writeFile } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { messageOf, systemCode, TarnError, throwIfCancelled } from '../../errors.ts';
import { MISSING, renameFile, syncFile, unless } from '../../storage/disk.ts';
import { followLinks } from '../../storage/follow-links.ts';
import { lakeFolders } from '../../workspace/active-target.ts';

/** Has `write` fill a draft beside `path`, which takes that name only once it is whole. `root` is the workspace. */
export async function writeWhole<T>(
  root: string,
  path: string,
  write: (draft: string) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  let draft: string | undefined;
  try {
    const target = await checkedTarget(root, resolve(path));
    draft = join(dirname(target.path), `.tarn-${randomUUID()}.part`);
    await writeFile(draft, '', { flag: 'wx', mode: target.mode });
    const outcome = await write(draft);
    await syncFile(draft);
    throwIfCancelled(signal);
    await renameFile(draft, target.path);
    return outcome;
  } catch (cause) {
    if (draft) await rm(draft, { force: true }).catch(() => {});
    throwIfCancelled(signal);
    if (!systemCode(cause)) throw cause;
    const [reason] = messageOf(cause).split(',');
    throw new TarnError('storage', `Could not write ${path} (${reason}).`, {
      hint: 'Check that its folder exists and has room, and that no other program has the file open.',
      cause,
    });
  }
}

/** Where the file really goes, with links followed, and the permissions of the one that it replaces. */
export async function checkedTarget(root: string, given: string): Promise<{ path: string; mode?: number }> {
  const lakes = await lakeFolders(root);
  const linked = await Promise.all(lakes.map(followLinks));
  const path = await followLinks(given);
  if (lakes.some((lake) => isWithin(lake, given)) || linked.some((lake) => isWithin(lake, path))) {
    throw new TarnError('usage', `${given} is in the lake folder, which only tables may use.`, {
      hint: 'Choose another folder.',
    });
  }
  const existing = await unless(MISSING, stat(path));
  if (existing && !existing.isFile()) {
    throw new TarnError('usage', `${given} is a folder or a device.`, { hint: 'Give the name of a file.' });
  }
  return { path, mode: existing && existing.mode | 0o600 };
}

function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return !isAbsolute(way) && way.split(sep)[0] !== '..';
}
