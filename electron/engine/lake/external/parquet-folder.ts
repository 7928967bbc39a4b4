import { createHash } from 'node:crypto';
import type { Database } from '../../compute/database.ts';
import { exactPath, identifier, literalList } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import type { FileInfo, Storage } from '../../storage/storage.ts';
import { type Column, findColumn, sameType, typeSql } from '../schema/column-type.ts';
import { describeColumns } from '../schema/describe.ts';
import { storedType } from '../schema/stored-type.ts';
import type { ExternalReader, ExternalVersion } from './external-table.ts';
import { type HivePartition, hivePartitions } from './hive-partitions.ts';
import { refuseRounding } from './mixed-numbers.ts';
import { perFile, readColumns } from '../read-files.ts';

type Listed = { path: string } & FileInfo;

/** Hive and Trino give their files no extension. */
const DATA_FILE = /\.(parquet|parq|pq)$|(^|\/)(\d|part-)[^./]*$/i;
const HIDDEN = /(^|\/)(\.|_[^=/]*(\/|$)|_[^/]*$)/;

/** These keep replaced and uncommitted files beside the live ones, so reading every file would be wrong. */
const TABLE_FORMATS: [string, RegExp][] = [
  ['a Delta table', /(^|\/)_delta_log\//],
  ['an Iceberg table', /(^|\/)metadata\/[^/]*\.metadata\.json(\.gz)?$/],
  ['a Hudi table', /(^|\/)\.hoodie\//],
  ['a Paimon table', /(^|\/)snapshot\/snapshot-\d+$/],
  ["a Spark stream's output", /(^|\/)_spark_metadata\//],
];

/** The Parquet files in a folder, at any depth, as one table. */
export function parquetFolderReader(storage: Storage, database: Database): ExternalReader {
  let known: ExternalVersion | undefined;
  return {
    async latest() {
      const files = await dataFiles(storage);
      const listing = JSON.stringify(files.map(({ path, tag }) => [path, tag]));
      const id = createHash('sha256').update(listing).digest('hex').slice(0, 32);
      if (known?.id !== id) known = await describe(storage, database, files, id);
      return known;
    },
  };
}

async function dataFiles(storage: Storage): Promise<Listed[]> {
  const files: Listed[] = [];
  for await (const file of storage.walk('')) {
    const [format] = TABLE_FORMATS.find(([, sign]) => sign.test(file.path)) ?? [];
    if (format) {
      const message = `${storage.locate('')} is not a plain Parquet folder: it holds ${format} (${file.path}).`;
      throw new TarnError('unsupported', message, {
        hint: 'Attach each Delta or Iceberg table by its own folder. Tarn reads no other table format.',
      });
    }
    if (file.size > 0 && DATA_FILE.test(file.path) && !HIDDEN.test(file.path)) files.push(file);
  }
  if (files.length > 0) return files.sort((a, b) => (a.path < b.path ? -1 : 1));
  throw new TarnError('not-found', `There is no table or Parquet file in ${storage.locate('')}.`);
}

async function describe(
  storage: Storage,
  database: Database,
  files: Listed[],
  id: string,
): Promise<ExternalVersion> {
  const paths = files.map(({ path }) => path);
  const list = literalList((await storage.localPaths(paths)).map(exactPath));
  const everything = `FROM read_parquet(${list}, hive_partitioning = false, union_by_name = true)`;
  const { stored, rows } = await database.withSession(async (session) => {
    await refuseRounding(session, list);
    return { stored: await describeColumns(session, everything), rows: await session.count(everything) };
  });
  const partitions = hivePartitions(paths);
  const columns = [
    ...stored.map(({ name, type }, index) => {
      const values = findColumn(partitions, name)?.values;
      const fromFolder = values && `CAST(${perFile(values, 'VARCHAR')} AS ${typeSql(type)})`;
      return { name, type, value: fromFolder ? `coalesce(c${index}, ${fromFolder})` : `c${index}` };
    }),
    ...partitions
      .filter(({ name }) => !findColumn(stored, name))
      .map(({ name, type, values }) => ({ name, type, value: perFile(values, typeSql(type)) })),
  ];
  const select = columns.map(({ name, value }) => `${value} AS ${identifier(name)}`).join(', ');
  return {
    id,
    version: 0,
    timestamp: new Date(files.reduce((newest, { modified }) => Math.max(newest, modified.getTime()), 0)),
    columns: columns.map(({ name, type }) => ({ name, type: typeSql(type) })),
    rows,
    bytes: files.reduce((sum, { size }) => sum + size, 0),
    files: files.length,
    scan: async () => `SELECT ${select} FROM ${readColumns(await storage.localPaths(paths), stored, rows)}`,
    plain: plainFiles(files, stored, partitions),
  };
}

/** The folder as a Delta log would describe it, if one could. */
function plainFiles(
  files: Listed[],
  stored: Column[],
  partitions: HivePartition[],
): ExternalVersion['plain'] {
  if (stored.some(({ type }) => !sameType(type, storedType(type)))) return undefined;
  if (partitions.some(({ name, values }) => findColumn(stored, name) ?? values.includes('')))
    return undefined;
  const valuesOf = (index: number) =>
    Object.fromEntries(partitions.map(({ name, values }) => [name, values[index] ?? null]));
  return {
    layout: { schema: [...stored, ...partitions], partitionBy: partitions.map(({ name }) => name) },
    files: files.map(({ path, size }, index) => ({ path, add: { partitionValues: valuesOf(index), size } })),
  };
}
