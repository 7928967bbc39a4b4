import { exactPath, literalList } from '../../compute/sql.ts';
import { messageOf, TarnError } from '../../errors.ts';
import { type Column, typeSql } from '../schema/column-type.ts';
import { readSchema } from '../schema/delta-schema.ts';
import { countRows, type DataFile, type Snapshot } from '../snapshot.ts';
import { isAbsoluteAddress, type TableFolder } from '../table-folder.ts';
import { type Action, type Add, type Metadata, PLACE_TAG, vectorId } from './actions.ts';
import { changesData } from './data-version.ts';
import { damagedLog, type Entry } from './entries.ts';
import { isForgotten, readMarks } from './marks.ts';
import { checkReadable } from './protocol.ts';
import { dropExpired, needsTombstone } from './tombstones.ts';

/** The snapshot that results from applying `entries`, in order, to `base`. */
export async function replay(
  folder: TableFolder,
  base: Snapshot | undefined,
  entries: Entry[],
): Promise<Snapshot> {
  let protocol = base?.protocol;
  let metadata = base?.metadata;
  let dataVersion = base?.dataVersion ?? 0;
  let live = new Map(base?.files.map((file) => [file.path, file]));
  const tombstones = new Map(base?.tombstones);
  const transactions = new Map(base?.transactions);
  for (const entry of entries) {
    const { actions } = entry;
    dataVersion = entry.dataVersion ?? (changesData(actions) ? entry.version : dataVersion);
    live = withPlacesKept(folder, live, actions);
    for (const action of actions) {
      protocol = action.protocol ?? protocol;
      metadata = action.metaData ?? metadata;
      if (action.txn && isForgotten(action.txn)) transactions.delete(action.txn.appId);
      else if (action.txn) transactions.set(action.txn.appId, action.txn);
      if (action.remove) {
        const path = decodePath(folder, action.remove.path);
        const add = live.get(path)?.add;
        // A commit may add a file with its new deletion vector before it removes the file with its old one.
        if (add && vectorId(add) !== vectorId(action.remove)) continue;
        if (needsTombstone(action.remove, add, tombstones.size, metadata))
          tombstones.set(path, action.remove);
        live.delete(path);
      }
      if (action.add) {
        const file = dataFile(folder, action.add);
        live.set(file.path, file);
        tombstones.delete(file.path);
      }
    }
  }

  const last = entries.at(-1);
  if (!last || !protocol || !metadata) throw damagedLog(folder, 'it has no protocol or no schema');
  checkReadable(folder, protocol, metadata);
  dropExpired(tombstones, metadata);
  const schema = metadata === base?.metadata ? base.schema : schemaOf(folder, metadata);
  const files = [...live.values()];
  await countFromFooters(
    folder,
    files.filter(({ rows }) => Number.isNaN(rows)),
  );
  return {
    id: metadata.id,
    version: last.version,
    dataVersion,
    timestamp: last.timestamp,
    columns: schema.map(({ name, type }) => ({ name, type: typeSql(type) })),
    partitionBy: metadata.partitionColumns,
    files,
    rows: countRows(files),
    bytes: files.reduce((sum, { add }) => sum + add.size, 0),
    marks: readMarks(transactions.values()),
    schema,
    protocol,
    metadata,
    transactions,
    tombstones,
  };
}

function dataFile(folder: TableFolder, add: Add): DataFile {
  return { path: decodePath(folder, add.path), rows: recordedRows(add) - deletedCount(add), add };
}

/** Puts a compaction's files where the ones that they replace stand. Any other file goes last. */
function withPlacesKept(
  folder: TableFolder,
  live: Map<string, DataFile>,
  actions: Action[],
): Map<string, DataFile> {
  const successors = new Map<string, DataFile>();
  for (const { add } of actions) {
    const replaced = add?.tags?.[PLACE_TAG];
    if (replaced && !add.dataChange) successors.set(replaced, dataFile(folder, add));
  }
  if (successors.size === 0) return live;
  const files = [...live.values()].flatMap((file) => [successors.get(file.add.path) ?? [], file].flat());
  return new Map(files.map((file) => [file.path, file]));
}

function schemaOf(folder: TableFolder, { schemaString }: Metadata): Column[] {
  try {
    return readSchema(schemaString);
  } catch (error) {
    if (error instanceof TarnError) throw new TarnError(error.code, `${folder.name}: ${error.message}`);
    throw damagedLog(folder, `its schema cannot be read (${messageOf(error)})`);
  }
}

export function decodePath(folder: TableFolder, uri: string): string {
  let path: string;
  try {
    path = decodeURIComponent(uri);
  } catch {
    throw damagedLog(folder, `"${uri}" is not a valid path`);
  }
  if ((isAbsoluteAddress(path) && !folder.isAttached) || path.split('/').includes('..')) {
    const message = `Tarn cannot read ${folder.name}: it has a file outside its own folder (${uri}).`;
    throw new TarnError('unsupported', message);
  }
  return path;
}

function deletedCount({ deletionVector }: Add): number {
  return deletionVector?.cardinality ?? 0;
}

/** NaN if the writer left the count out, which Delta allows. */
function recordedRows({ stats }: Add): number {
  return Number(/^\{\s*"numRecords":\s*(\d+)/.exec(stats ?? '')?.[1]);
}

async function countFromFooters(folder: TableFolder, files: DataFile[]): Promise<void> {
  if (files.length === 0) return;
  const paths = await folder.localPaths(files);
  const footers = await folder.database.withSession((session) =>
    session.rows<{ num_rows: string }>(
      `SELECT num_rows FROM parquet_file_metadata(${literalList(paths.map(exactPath))})`,
    ),
  );
  for (const [index, file] of files.entries())
    file.rows = Number(footers[index]?.num_rows) - deletedCount(file.add);
}
