import { z } from 'zod';
import { messageOf } from '../../errors.ts';
import { damagedLog, logPath } from '../log/entries.ts';
import { decodePath } from '../log/replay.ts';
import type { TableFolder } from '../table-folder.ts';

const READ_AT_ONCE = 16;

const named = z.object({ path: z.string() }).nullish();
const line = z.object({ add: named, remove: named, cdc: named });

/** The files that a commit names, relative to the table's folder. */
export interface CommitFiles {
  version: number;
  /** Data files and change data files. */
  written: string[];
  removed: string[];
}

/** A commit that cannot be read is an error: to pass over it would make its files look unused. */
export async function readCommitFiles(
  folder: TableFolder,
  versions: readonly number[],
): Promise<CommitFiles[]> {
  const commits: CommitFiles[] = [];
  for (let start = 0; start < versions.length; start += READ_AT_ONCE) {
    const batch = versions.slice(start, start + READ_AT_ONCE);
    commits.push(...(await Promise.all(batch.map((version) => readOne(folder, version)))));
  }
  return commits;
}

async function readOne(folder: TableFolder, version: number): Promise<CommitFiles> {
  const file = await folder.storage.read(logPath(folder, version));
  const texts = (file?.content.toString() ?? '').split('\n').filter((text) => text.trim());
  if (texts.length === 0) throw damagedLog(folder, `version ${version} is missing or empty`);
  try {
    const actions = texts.map((text) => line.parse(JSON.parse(text)));
    const pathOf = (action: z.infer<typeof named>) => (action ? [decodePath(folder, action.path)] : []);
    return {
      version,
      written: actions.flatMap(({ add, cdc }) => pathOf(add ?? cdc)),
      removed: actions.flatMap(({ remove }) => pathOf(remove)),
    };
  } catch (error) {
    throw damagedLog(folder, `version ${version} cannot be read (${messageOf(error)})`);
  }
}
