import { readEntry } from '../log/entries.ts';
import { decodePath } from '../log/replay.ts';
import type { Metadata } from '../log/actions.ts';
import { findColumn, sameType } from '../schema/column-type.ts';
import { readSchema } from '../schema/delta-schema.ts';
import { type DataFile, type Layout, type Snapshot, without } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';

type Stored = Pick<DataFile, 'path' | 'add'>;

/** The rows of `added`, less the rows of `removed`, are what changed. */
export interface ChangedFiles {
  added: readonly Stored[];
  removed: readonly Stored[];
  /** Reads the removed files. */
  earlier: Layout;
}

/**
 * The files that one version has and the other lacks always give the changes, but after a compaction they hold many
 * rows that only moved. The commits between say which files changed data, and the smaller of the two answers wins.
 */
export async function changedFiles(folder: TableFolder, from: Snapshot, to: Snapshot): Promise<ChangedFiles> {
  if (from.dataVersion === to.dataVersion) return { added: [], removed: [], earlier: from };
  const differing = {
    added: without(to.files, from.files),
    removed: without(from.files, to.files),
    earlier: from,
  };
  if (differing.removed.length === 0 || from.version > to.version) return differing;
  const logged = await loggedChanges(folder, from, to);
  return logged && bytesOf(logged) < bytesOf(differing) ? logged : differing;
}

function bytesOf({ added, removed }: ChangedFiles): number {
  return [...added, ...removed].reduce((sum, { add }) => sum + add.size, 0);
}

/** Undefined if a commit is gone, or if the columns of `to` cannot read every file on the way. */
async function loggedChanges(
  folder: TableFolder,
  from: Snapshot,
  to: Snapshot,
): Promise<ChangedFiles | undefined> {
  if (!isReadableAs(from.metadata, to)) return undefined;
  const live = new Map<string, Stored>(from.files.map((file) => [file.path, file]));
  const [added, removed] = [new Map<string, Stored>(), new Map<string, Stored>()];
  /** False for a file that would count twice, as one that was compacted and then restored does. */
  const count = (file: Stored, side: typeof added, opposite: typeof added) => {
    if (side.has(file.path)) return false;
    if (!opposite.delete(file.path)) side.set(file.path, file);
    return true;
  };

  for (let version = from.version + 1; version <= to.dataVersion; version++) {
    const entry = await readEntry(folder, version);
    if (!entry) return undefined;
    for (const { metaData, add, remove } of entry.actions) {
      if (metaData && !isReadableAs(metaData, to)) return undefined;
      const gone = remove && live.get(decodePath(folder, remove.path));
      if (gone) {
        live.delete(gone.path);
        if (remove.dataChange && !count(gone, removed, added)) return undefined;
      }
      const file = add && { path: decodePath(folder, add.path), add };
      if (file && !live.has(file.path)) {
        live.set(file.path, file);
        if (file.add.dataChange && !count(file, added, removed)) return undefined;
      }
    }
  }
  return { added: [...added.values()], removed: [...removed.values()], earlier: to };
}

function isReadableAs(
  { schemaString, partitionColumns }: Metadata,
  { schema, partitionBy }: Layout,
): boolean {
  return (
    JSON.stringify(partitionColumns) === JSON.stringify(partitionBy) &&
    readSchema(schemaString).every(({ name, type }) => {
      const later = findColumn(schema, name);
      return later?.name === name && sameType(type, later.type);
    })
  );
}
