import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { TarnError } from '../../errors.ts';
import type { TableName } from '../../table-name.ts';
import type { Action, Metadata } from '../log/actions.ts';
import { changesData } from '../log/data-version.ts';
import type { Entry } from '../log/entries.ts';
import { markChanges } from '../log/marks.ts';
import { protocolFor, setting } from '../log/protocol.ts';
import { writeSchema } from '../schema/delta-schema.ts';
import { sameColumns } from '../schema/evolve.ts';
import { type DataFile, type Layout, type Snapshot, without } from '../snapshot.ts';
import type { CommitOptions, WriteMode } from '../write.ts';

/** The step from `base` to a table with this `layout` and these `files`. */
export interface Change {
  base: Snapshot | undefined;
  layout: Layout;
  files: readonly DataFile[];
  operation: WriteMode['kind'] | 'restore' | 'compact';
  /** The version that a restore brings back. */
  restored?: number;
  rowsAdded: number;
  rowsRemoved: number;
  /** Whether the change could have come out differently if this file had been added or removed first. */
  dependsOn: (file: DataFile) => boolean;
}

export function sameLayout(a: Layout | undefined, b: Layout): boolean {
  return (
    a !== undefined && sameColumns(a.schema, b.schema) && isDeepStrictEqual(a.partitionBy, b.partitionBy)
  );
}

export function addedFiles({ base, files }: Change): DataFile[] {
  return without(files, base?.files ?? []);
}

export function removedFiles({ base, files }: Change): DataFile[] {
  return without(base?.files ?? [], files);
}

export function refuseRemovalIfAppendOnly(
  table: TableName,
  base: Snapshot,
  files: readonly DataFile[],
): void {
  if (setting(base.metadata, 'delta.appendOnly') === 'true' && without(base.files, files).length > 0) {
    throw new TarnError(
      'invalid',
      `${table} is append-only (delta.appendOnly), and this write removes rows.`,
    );
  }
}

/** The log entry that makes the change on top of `parent`, which is its base or a version that it can follow. */
export function entryFor(change: Change, parent: Snapshot | undefined, options: CommitOptions): Entry {
  // Time travel needs each version to be later than the last, whatever the clock does.
  const timestamp = Math.max(Date.now(), (parent?.timestamp.getTime() ?? 0) + 1);
  const actions: Action[] = [
    ...(sameLayout(parent, change.layout) ? [] : layoutActions(change.layout, parent, timestamp)),
    ...markChanges(parent?.marks ?? new Map<string, number>(), options).map((txn) => ({ txn })),
    ...removedFiles(change).map(({ add: { path, partitionValues, size } }) => ({
      remove: {
        path,
        deletionTimestamp: timestamp,
        dataChange: change.operation !== 'compact',
        extendedFileMetadata: true,
        partitionValues,
        size,
      },
    })),
    ...addedFiles(change).map(({ add }) => ({ add })),
  ];
  const info = commitInfo(change, timestamp, options, changesData(actions) ? undefined : parent?.dataVersion);
  return {
    version: (parent?.version ?? -1) + 1,
    timestamp: new Date(timestamp),
    actions: [info, ...actions],
  };
}

function commitInfo(
  change: Change,
  timestamp: number,
  { details = {} }: CommitOptions,
  tarnDataVersion: number | undefined,
): Action {
  const { operation, rowsAdded, rowsRemoved, base } = change;
  return {
    commitInfo: {
      timestamp,
      ...deltaOperation(change),
      readVersion: base?.version,
      engineInfo: 'Tarn',
      txnId: randomUUID(),
      tarn: { operation, rowsAdded, rowsRemoved, details },
      tarnDataVersion,
    },
  };
}

/** The change in the words that other engines' histories use. */
function deltaOperation({ operation, layout, restored }: Change) {
  if (operation === 'restore')
    return { operation: 'RESTORE', operationParameters: { version: String(restored) } };
  if (operation === 'compact') return { operation: 'OPTIMIZE', operationParameters: {} };
  if (operation === 'merge' || operation === 'replace')
    return { operation: 'MERGE', operationParameters: {} };
  const mode = operation === 'append' ? 'Append' : 'Overwrite';
  return {
    operation: 'WRITE',
    operationParameters: { mode, partitionBy: JSON.stringify(layout.partitionBy) },
  };
}

function layoutActions(
  { schema, partitionBy }: Layout,
  parent: Snapshot | undefined,
  timestamp: number,
): Action[] {
  const metaData: Metadata = {
    id: randomUUID(),
    format: { provider: 'parquet', options: {} },
    createdTime: timestamp,
    configuration: {},
    ...parent?.metadata,
    schemaString: writeSchema(schema, parent?.metadata.schemaString),
    partitionColumns: [...partitionBy],
  };
  const protocol = protocolFor(metaData.schemaString, parent?.protocol);
  return protocol === parent?.protocol ? [{ metaData }] : [{ protocol }, { metaData }];
}
