import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { isDiskFull, TarnError } from '../../errors.ts';
import type { TableName } from '../../table-name.ts';
import type { Action, Metadata } from '../log/actions.ts';
import { changesData } from '../log/data-version.ts';
import type { Entry } from '../log/entries.ts';
import { markChanges } from '../log/marks.ts';
import { protocolFor, setting } from '../log/protocol.ts';
import type { Column } from '../schema/column-type.ts';
import { writeSchema } from '../schema/delta-schema.ts';
import { sameColumns } from '../schema/evolve.ts';
import { type DataFile, type Layout, type Snapshot, without } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import type { CommitOptions, Properties, WriteMode } from '../write.ts';
import {
  checkFeedColumns,
  hasChangeFeed,
  type Rewrite,
  withChangeFeed,
  writeChangeFeed,
} from './change-feed.ts';
import type { FileWriter } from './file-writer.ts';

/** The step from `base` to a table with this `layout` and these `files`. */
export interface Change {
  base: Snapshot | undefined;
  layout: Layout;
  files: readonly DataFile[];
  properties?: Properties;
  /** What it adds to the change data feed. */
  changeFiles?: readonly DataFile[];
  operation: WriteMode['kind'] | 'restore' | 'compact' | 'expire' | 'configure';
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

export function configurationAfter(
  table: Snapshot | undefined,
  properties?: Properties,
): Metadata['configuration'] {
  return { ...table?.metadata.configuration, ...properties };
}

/** The change, with the files that it owes to the table's change data feed, if there is one. */
export async function withChangeFiles(
  folder: TableFolder,
  writer: FileWriter,
  change: Change,
  key: readonly Column[],
  /** Holds the same changes as the files that it removes and adds, without the rows that are only copied. */
  exchange?: Pick<Rewrite, 'before' | 'removed' | 'added'>,
): Promise<Change> {
  const { base, layout, operation } = change;
  if (!hasChangeFeed(configurationAfter(base, change.properties))) return change;
  checkFeedColumns(folder.name, layout);
  // These copy no rows, so readers are also right to take the removed files as deletes, and the added as inserts.
  const isOptional = operation === 'overwrite' || operation === 'restore';
  if (!base || (isOptional && !sameLayout(base, layout))) return change;
  const rewrite = {
    before: base,
    removed: removedFiles(change),
    after: layout,
    added: addedFiles(change),
    key,
    ...exchange,
  };
  try {
    return { ...change, changeFiles: await writeChangeFeed(folder, writer, rewrite) };
  } catch (error) {
    // They are also how a table is mended, so old files that cannot be read must not stop them.
    if (isOptional && error instanceof TarnError && error.code !== 'cancelled' && !isDiskFull(error))
      return change;
    throw error;
  }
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
    ...(change.changeFiles ?? []).map(({ add: { path, partitionValues, size } }) => ({
      cdc: { path, partitionValues, size, dataChange: false },
    })),
  ];
  const keepsData = sameLayout(parent, change.layout) && !changesData(actions);
  const info = commitInfo(change, timestamp, options, keepsData ? parent?.dataVersion : undefined);
  return {
    version: (parent?.version ?? -1) + 1,
    timestamp: new Date(timestamp),
    actions: [info, ...metadataActions(change, parent, timestamp), ...actions],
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
function deltaOperation({ operation, layout, restored, properties }: Change) {
  if (operation === 'configure')
    return {
      operation: 'SET TBLPROPERTIES',
      operationParameters: { properties: JSON.stringify(properties) },
    };
  if (operation === 'restore')
    return { operation: 'RESTORE', operationParameters: { version: String(restored) } };
  if (operation === 'expire') return { operation: 'DELETE', operationParameters: {} };
  if (operation === 'compact') return { operation: 'OPTIMIZE', operationParameters: {} };
  if (operation === 'merge' || operation === 'replace')
    return { operation: 'MERGE', operationParameters: {} };
  const mode = operation === 'append' ? 'Append' : 'Overwrite';
  return {
    operation: 'WRITE',
    operationParameters: { mode, partitionBy: JSON.stringify(layout.partitionBy) },
  };
}

function metadataActions(
  { layout, properties }: Change,
  parent: Snapshot | undefined,
  timestamp: number,
): Action[] {
  const configuration = configurationAfter(parent, properties);
  if (sameLayout(parent, layout) && isDeepStrictEqual(configuration, configurationAfter(parent))) return [];
  const metaData: Metadata = {
    id: randomUUID(),
    format: { provider: 'parquet', options: {} },
    createdTime: timestamp,
    ...parent?.metadata,
    configuration,
    schemaString: writeSchema(layout.schema, parent?.metadata.schemaString),
    partitionColumns: [...layout.partitionBy],
  };
  const forSchema = protocolFor(metaData.schemaString, parent?.protocol);
  const protocol = hasChangeFeed(configuration) ? withChangeFeed(forSchema) : forSchema;
  return protocol === parent?.protocol ? [{ metaData }] : [{ protocol }, { metaData }];
}
