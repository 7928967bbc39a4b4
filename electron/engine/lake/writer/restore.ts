import { duckdbBackend } from '../duckdb-backend.ts';
import type { Log } from '../log/log.ts';
import { checkWritable } from '../log/protocol.ts';
import { countRows, type Snapshot, without } from '../snapshot.ts';
import type { StagedWrite } from '../write.ts';
import { type Change, refuseRemovalIfAppendOnly, withChangeFiles } from './change.ts';
import { FileWriter } from './file-writer.ts';
import { PendingCommit } from './pending-commit.ts';

/** The change that gives `base` the files, columns and partitioning of `past`. It copies no data file. */
export function stageRestore(log: Log, base: Snapshot, past: Snapshot): Promise<StagedWrite> {
  const { folder } = log;
  return folder.database.withSession(async (session) => {
    checkWritable(folder.name, base.protocol, base.metadata);
    // A checkpoint records every file as changing no data, and other engines' streams would then skip it.
    const files = past.files.map((file) => ({ ...file, add: { ...file.add, dataChange: true } }));
    refuseRemovalIfAppendOnly(folder.name, base, files);
    const change: Change = {
      base,
      layout: past,
      files,
      operation: 'restore',
      restored: past.version,
      rowsAdded: countRows(without(files, base.files)),
      rowsRemoved: countRows(without(base.files, files)),
      dependsOn: () => true,
    };
    const writer = new FileWriter(folder, duckdbBackend(session), past, files);
    try {
      return new PendingCommit(log, writer, await withChangeFiles(folder, writer, change, []));
    } catch (error) {
      // The first failure is the one to report; files left behind are in no version.
      await writer.discard().catch(() => undefined);
      throw error;
    }
  });
}
