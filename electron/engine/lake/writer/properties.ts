import type { Log } from '../log/log.ts';
import { checkWritable } from '../log/protocol.ts';
import type { Snapshot } from '../snapshot.ts';
import type { Properties, StagedWrite } from '../write.ts';
import { checkFeedColumns, hasChangeFeed } from './change-feed.ts';
import { configurationAfter } from './change.ts';
import { PendingCommit } from './pending-commit.ts';

/** The change that sets table properties, and touches no file. */
export function stageProperties(log: Log, base: Snapshot, properties: Properties): StagedWrite {
  const { name } = log.folder;
  checkWritable(name, base.protocol, base.metadata);
  if (hasChangeFeed(configurationAfter(base, properties))) checkFeedColumns(name, base);
  const nothingStaged = { discard: () => Promise.resolve() };
  return new PendingCommit(log, nothingStaged, {
    base,
    layout: base,
    files: base.files,
    properties,
    operation: 'configure',
    rowsAdded: 0,
    rowsRemoved: 0,
    dependsOn: () => false,
  });
}
