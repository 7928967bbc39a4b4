import type { Database } from '../../compute/database.ts';
import type { Storage } from '../../storage/storage.ts';
import type { ExternalReader, ExternalVersion } from '../external/external-table.ts';
import { typeSql } from '../schema/column-type.ts';
import { readShapes, type Shape } from './file-shape.ts';
import { liveFiles } from './manifests.ts';
import {
  currentMetadataFile,
  METADATA_ENDING,
  METADATA_FOLDER,
  readMetadata,
  versionOf,
} from './metadata.ts';
import { selectDeleted, selectRows } from './scan.ts';
import { duckdbType } from './schema.ts';

export async function isIcebergTable(storage: Storage): Promise<boolean> {
  return (await storage.list(METADATA_FOLDER)).files.some((name) => METADATA_ENDING.test(name));
}

/** If a location names a metadata file: the table's folder, and the file's path in it. */
export function splitMetadataLocation(
  location: string,
): { folder: string; metadataFile: string } | undefined {
  const [, folder, parent, name] = /^(.+)[\\/]([^\\/]+)[\\/]([^\\/]+)$/.exec(location) ?? [];
  return folder && METADATA_ENDING.test(location) ? { folder, metadataFile: `${parent}/${name}` } : undefined;
}

/** Reads the table at the root of `storage`. It follows new commits, unless `metadataFile` pins it to one. */
export function icebergReader(storage: Storage, database: Database, metadataFile?: string): ExternalReader {
  let known: { key: string; version: ExternalVersion } | undefined;
  return {
    async latest() {
      const path = metadataFile ?? (await currentMetadataFile(storage));
      const key = `${path} ${(await storage.stat(path))?.tag}`;
      if (known?.key !== key) known = { key, version: await readVersion(storage, database, path) };
      return known.version;
    },
  };
}

async function readVersion(storage: Storage, database: Database, path: string): Promise<ExternalVersion> {
  const table = await readMetadata(storage, path);
  const { schema, snapshot } = table;
  const columns = schema.fields.map(({ name, type }) => ({ name, type: typeSql(duckdbType(type, name)) }));
  const live = await liveFiles(storage, table);
  const deleted = await selectDeleted(storage, live);
  const deletedRows = deleted ? await database.withSession((session) => session.count(deleted)) : 0;
  let shapes: Shape[][] | undefined;
  return {
    id: [table.uuid ?? table.location, snapshot?.['snapshot-id'], schema['schema-id']].join(':'),
    version: versionOf(path.slice(path.lastIndexOf('/') + 1)) ?? 0,
    timestamp: new Date(table.updated),
    columns,
    rows: live.data.reduce((sum, { rows }) => sum + rows, 0) - deletedRows,
    bytes: live.data.reduce((sum, { bytes }) => sum + bytes, 0),
    files: live.data.length,
    async scan() {
      const localPaths = await storage.localPaths(live.data.map((file) => file.path));
      shapes ??= await database.withSession((session) => readShapes(session, localPaths));
      const files = live.data.map((file, index) => ({
        ...file,
        localPath: localPaths[index] ?? '',
        shapes: shapes?.[index] ?? [],
      }));
      return selectRows(table, files, await selectDeleted(storage, live));
    },
  };
}
