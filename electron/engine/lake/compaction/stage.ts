import type { AnySession } from '../../compute/any-session.ts';
import { TarnError, throwIfCancelled } from '../../errors.ts';
import { backendOf } from '../backend.ts';
import { PLACE_TAG } from '../log/actions.ts';
import type { Log } from '../log/log.ts';
import { checkWritable } from '../log/protocol.ts';
import { countRows, type DataFile, type Snapshot } from '../snapshot.ts';
import type { StagedWrite } from '../write.ts';
import { hasChangeFeed } from '../writer/change-feed.ts';
import { FileWriter } from '../writer/file-writer.ts';
import { PendingCommit } from '../writer/pending-commit.ts';

/** The change that puts one file in the place of each group. */
export async function stageCompaction(
  log: Log,
  session: AnySession,
  base: Snapshot,
  groups: readonly DataFile[][],
): Promise<StagedWrite> {
  const { folder } = log;
  checkWritable(folder.name, base.protocol, base.metadata);
  const backend = await backendOf(session);
  const writer = new FileWriter(
    folder,
    backend,
    base,
    base.files,
    hasChangeFeed(base.metadata.configuration),
  );
  const successors = new Map<string, DataFile[]>(groups.flat().map(({ path }) => [path, []]));
  try {
    for (const group of groups) {
      const [first] = group;
      if (!first) continue;
      const select = await backend.scan(folder, base, group, { inOrder: true });
      const written = await writer.writePartition(select, first.add.partitionValues);
      if (countRows(written) !== countRows(group)) {
        const message = `The files of ${folder.name} from ${first.path} on hold ${countRows(written)} rows, but its log says ${countRows(group)}.`;
        throw new TarnError('storage', message, { hint: 'Restore them from a backup.' });
      }
      const tags = { [PLACE_TAG]: first.add.path };
      successors.set(
        first.path,
        written.map((file) => ({ ...file, add: { ...file.add, dataChange: false, tags } })),
      );
    }
    throwIfCancelled(session.signal);
  } catch (error) {
    // The first failure is the one to report; files left behind are in no version.
    await writer.discard().catch(() => undefined);
    throw error;
  }
  return new PendingCommit(log, writer, {
    base,
    layout: base,
    files: base.files.flatMap((file) => successors.get(file.path) ?? file),
    operation: 'compact',
    rowsAdded: 0,
    rowsRemoved: 0,
    dependsOn: ({ path }) => successors.has(path),
  });
}
