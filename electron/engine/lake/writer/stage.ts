import type { AnySession } from '../../compute/any-session.ts';
import { TarnError, throwIfCancelled } from '../../errors.ts';
import { backendOf } from '../backend.ts';
import type { Log } from '../log/log.ts';
import { checkWritable } from '../log/protocol.ts';
import { inPartitionsOf, partitionColumns } from '../partitions.ts';
import { explainRefusal } from '../schema/convert.ts';
import { needsRewrite } from '../schema/evolve.ts';
import { countRows, type DataFile, type Snapshot, without } from '../snapshot.ts';
import type { StagedWrite, Write, WriteMode } from '../write.ts';
import { hasChangeFeed } from './change-feed.ts';
import { type Change, configurationAfter, refuseRemovalIfAppendOnly, withChangeFiles } from './change.ts';
import { FileWriter } from './file-writer.ts';
import { deleteByKey, type KeyedWrite, refuseRepeatedKeys } from './keys.ts';
import { layoutAfter, pickColumns, withDeclaredTypes } from './layout.ts';
import { PendingCommit } from './pending-commit.ts';

/** What a write does to the rows already there. */
interface Outcome {
  /** The files that hold the old rows which stay. */
  remaining: readonly DataFile[];
  /** Files that hold just the old rows which go, if that is known. */
  deleted?: readonly DataFile[];
  dependsOn: Change['dependsOn'];
}

export async function stageWrite(
  log: Log,
  session: AnySession,
  base: Snapshot | undefined,
  write: Write,
): Promise<StagedWrite> {
  const { folder } = log;
  const { mode, select } = write;
  if (base) checkWritable(folder.name, base.protocol, base.metadata);
  const backend = await backendOf(session);
  const incoming = withDeclaredTypes(await backend.describe(select), write.storedAs);
  // An overwrite takes the types that it is given, and a table that absorbs text becomes text.
  const continued =
    mode.kind === 'overwrite' || write.onSchemaChange === 'absorb' ? [] : (base?.schema ?? []);
  const layout = layoutAfter(folder.name, base, backend.recognize(incoming, continued), write);
  const keyNames = 'key' in mode ? mode.key : [];
  if ('key' in mode && keyNames.length === 0) {
    throw new TarnError('invalid', `A ${mode.kind} into ${folder.name} needs a key.`, {
      hint: 'Set unique_key.',
    });
  }
  pickColumns(incoming, keyNames, `The new rows of ${folder.name} lack the key column`);
  const key = [...new Set(pickColumns(layout.schema, keyNames, `${folder.name} lacks the key column`))];

  const before = base?.files ?? [];
  const hasFeed = hasChangeFeed(configurationAfter(base, write.properties));
  const writer = new FileWriter(folder, backend, layout, before, hasFeed);
  try {
    const shape = key.length > 0 || write.smallFiles ? 'bounded' : 'ordered';
    const fresh = await writer.write(
      select,
      incoming,
      shape === 'ordered' && write.likelyOnePartition ? 'uniform' : shape,
    );
    const rewrite = base && mode.kind !== 'overwrite' && needsRewrite(base.schema, layout.schema);
    const old = rewrite
      ? await writer.write(await backend.scan(folder, base, before), base.schema, shape)
      : before;
    const { remaining, deleted, dependsOn } = await displace(
      { folder, backend, writer, layout, key, hasFeed },
      mode,
      old,
      fresh,
    );
    const files = [...remaining, ...fresh];
    if (base) refuseRemovalIfAppendOnly(folder.name, base, files);
    const change: Change = {
      base,
      layout,
      files,
      properties: write.properties,
      operation: mode.kind,
      rowsAdded: countRows(fresh),
      rowsRemoved: countRows(before) - countRows(remaining),
      dependsOn: rewrite ? () => true : dependsOn,
    };
    const exchange = deleted && !rewrite ? { before: layout, removed: deleted, added: fresh } : undefined;
    const complete = await withChangeFiles(folder, writer, change, key, exchange);
    await writer.discard([...files, ...(complete.changeFiles ?? [])]);
    throwIfCancelled(session.signal);
    return new PendingCommit(log, writer, complete);
  } catch (error) {
    // The first failure is the one to report; files left behind are in no version, so no reader sees them.
    await writer.discard().catch(() => undefined);
    throw explainRefusal(error);
  }
}

async function displace(
  write: KeyedWrite,
  mode: WriteMode,
  old: readonly DataFile[],
  fresh: DataFile[],
): Promise<Outcome> {
  const partitions = partitionColumns(write.layout);
  switch (mode.kind) {
    case 'append':
      return { remaining: old, dependsOn: () => false };
    case 'overwrite':
      return { remaining: [], dependsOn: () => true };
    case 'overwrite-partitions': {
      const dependsOn = inPartitionsOf(fresh, partitions);
      return { remaining: old.filter((file) => !dependsOn(file)), dependsOn };
    }
    case 'merge':
    case 'replace': {
      if (mode.kind === 'merge') await refuseRepeatedKeys(write, fresh);
      const moreKeys = mode.kind === 'replace' ? mode.keys : undefined;
      // A row can match only in the partitions that its key allows.
      const keyPartitions = partitions.filter((column) => write.key.includes(column));
      const dependsOn = moreKeys === undefined ? inPartitionsOf(fresh, keyPartitions) : () => true;
      const { touched, survivors, deleted } = await deleteByKey(
        write,
        old.filter(dependsOn),
        fresh,
        moreKeys,
      );
      return { remaining: [...without(old, touched), ...survivors], deleted, dependsOn };
    }
  }
}
