import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { exactPath, literal, literalList } from '../../compute/sql.ts';
import type { Snapshot } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import { type Action, type Metadata, parseAction } from './actions.ts';
import { type Checkpoint, LOG_FOLDER, logPath } from './entries.ts';
import { setting } from './protocol.ts';
import { POINTER } from './recent.ts';

const DEFAULT_INTERVAL = 10;

const TEXT_MAP = 'MAP(VARCHAR, VARCHAR)';

const COLUMNS = {
  protocol: {
    minReaderVersion: 'INTEGER',
    minWriterVersion: 'INTEGER',
    readerFeatures: ['VARCHAR'],
    writerFeatures: ['VARCHAR'],
  },
  metaData: {
    id: 'VARCHAR',
    name: 'VARCHAR',
    description: 'VARCHAR',
    format: { provider: 'VARCHAR', options: TEXT_MAP },
    schemaString: 'VARCHAR',
    partitionColumns: ['VARCHAR'],
    createdTime: 'BIGINT',
    configuration: TEXT_MAP,
  },
  txn: { appId: 'VARCHAR', version: 'BIGINT', lastUpdated: 'BIGINT' },
  add: {
    path: 'VARCHAR',
    partitionValues: TEXT_MAP,
    size: 'BIGINT',
    modificationTime: 'BIGINT',
    dataChange: 'BOOLEAN',
    stats: 'VARCHAR',
    tags: TEXT_MAP,
  },
  remove: {
    path: 'VARCHAR',
    deletionTimestamp: 'BIGINT',
    dataChange: 'BOOLEAN',
    extendedFileMetadata: 'BOOLEAN',
    partitionValues: TEXT_MAP,
    size: 'BIGINT',
  },
};

export function checkpointInterval(metadata: Metadata): number {
  return Number(setting(metadata, 'delta.checkpointInterval')) || DEFAULT_INTERVAL;
}

export function isCheckpointDue({ version, metadata }: Snapshot): boolean {
  return version > 0 && version % checkpointInterval(metadata) === 0;
}

export async function readCheckpoint(folder: TableFolder, { files }: Checkpoint): Promise<Action[]> {
  const actions = await readActions(folder, files);
  // A sidecar is always in this folder, however its path is written.
  const sidecars = actions.flatMap(({ sidecar }) =>
    sidecar ? { path: `${LOG_FOLDER}/_sidecars/${decodeURIComponent(sidecar.path).split('/').at(-1)}` } : [],
  );
  return sidecars.length > 0 ? [...actions, ...(await readActions(folder, sidecars))] : actions;
}

async function readActions(folder: TableFolder, files: Checkpoint['files']): Promise<Action[]> {
  const localPaths = await folder.localPaths(files);
  if (files[0]?.path.endsWith('.json')) {
    const lines = (await readFile(localPaths[0] ?? '', 'utf8')).split('\n');
    return lines.filter((line) => line.trim()).map(parseAction);
  }
  const paths = literalList(localPaths.map(exactPath));
  const rows = await folder.database.withSession((session) =>
    session.rows<{ json: string }>(
      `SELECT to_json(action) AS json FROM read_parquet(${paths}, hive_partitioning = false, union_by_name = true) AS action`,
    ),
  );
  return rows.map(({ json }) => parseAction(json));
}

export async function writeCheckpoint(folder: TableFolder, snapshot: Snapshot): Promise<void> {
  const { storage, database } = folder;
  const actions = checkpointActions(snapshot);
  const staging = await storage.stage(folder.root);
  try {
    const localPath = join(staging.directory, 'checkpoint.parquet');
    const rows = `SELECT unnest(from_json($1, ${literal(JSON.stringify([COLUMNS]))})) AS action`;
    await database.withSession((session) =>
      session.run(
        `COPY (SELECT action.* FROM (${rows})) TO ${literal(localPath)} (FORMAT parquet, COMPRESSION snappy)`,
        [JSON.stringify(actions)],
      ),
    );
    await staging.keep([{ localPath, path: logPath(folder, snapshot.version, 'checkpoint.parquet') }]);
  } finally {
    await staging.close();
  }
  const pointer = { version: snapshot.version, size: actions.length };
  await storage.put(folder.path(POINTER), JSON.stringify(pointer));
}

function checkpointActions({ protocol, metadata, transactions, files, tombstones }: Snapshot): Action[] {
  return [
    { protocol },
    { metaData: metadata },
    ...[...transactions.values()].map((txn) => ({ txn })),
    ...files.map(({ add }) => ({ add: { ...add, dataChange: false } })),
    ...[...tombstones.values()].map((remove) => ({ remove: { ...remove, dataChange: false } })),
  ];
}
