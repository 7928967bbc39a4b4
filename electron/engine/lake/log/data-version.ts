import type { TableFolder } from '../table-folder.ts';
import type { Action } from './actions.ts';
import { type Entry, readEntry } from './entries.ts';

export function changesData(actions: readonly Action[]): boolean {
  // Only its writer can tell that a commit's new metadata differs in properties alone.
  if (actions.some(({ commitInfo }) => commitInfo?.tarnDataVersion !== undefined)) return false;
  return actions.some(({ add, remove, metaData }) => metaData ?? (add ?? remove)?.dataChange);
}

/** A checkpoint does not hold its `dataVersion`. Tarn's commits tell it at once; past another engine's, it is further back. */
export async function dataVersionAt(folder: TableFolder, commit: Entry): Promise<number> {
  for (let entry = commit; ;) {
    if (changesData(entry.actions) || entry.version === 0) return entry.version;
    const recorded = entry.actions.find(({ commitInfo }) => commitInfo)?.commitInfo?.tarnDataVersion;
    if (recorded !== undefined) return recorded;
    const earlier = await readEntry(folder, entry.version - 1);
    if (!earlier) return entry.version - 1;
    entry = earlier;
  }
}
