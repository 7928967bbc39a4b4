import type { Log } from '../log/log.ts';
import { countRows, type Snapshot, without } from '../snapshot.ts';
import type { StagedWrite } from '../write.ts';
import { refuseRemovalIfAppendOnly } from './change.ts';
import { PendingCommit } from './pending-commit.ts';

/** The change that gives `base` the files, columns and partitioning of `past`. It copies no data. */
export function stageRestore(log: Log, base: Snapshot, past: Snapshot): StagedWrite {
  // A checkpoint records every file as changing no data, and other engines' streams would then skip it.
  const files = past.files.map((file) => ({ ...file, add: { ...file.add, dataChange: true } }));
  refuseRemovalIfAppendOnly(log.folder.name, base, files);
  const nothingStaged = { discard: () => Promise.resolve() };
  return new PendingCommit(log, nothingStaged, {
    base,
    layout: past,
    files,
    operation: 'restore',
    restored: past.version,
    rowsAdded: countRows(without(files, base.files)),
    rowsRemoved: countRows(without(base.files, files)),
    dependsOn: () => true,
  });
}
