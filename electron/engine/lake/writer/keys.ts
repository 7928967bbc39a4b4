import { identifier, identifiers, subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import type { Backend } from '../backend.ts';
import { groupByPartition, partitionColumns } from '../partitions.ts';
import { FILE_NUMBER, isOwnFile } from '../scan.ts';
import type { Column } from '../schema/column-type.ts';
import { countRows, type DataFile, type Layout, without } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import { BOUNDED_FILE_ROWS } from './file-sizes.ts';
import type { FileWriter } from './file-writer.ts';
import { columnsWithoutNulls, joinByKey } from './key-join.ts';
import { pickColumns } from './layout.ts';

/** A write that matches rows by key. */
export interface KeyedWrite {
  folder: TableFolder;
  backend: Backend;
  writer: FileWriter;
  layout: Layout;
  key: readonly Column[];
  /** Whether the table has a change data feed. */
  hasFeed: boolean;
}

export async function refuseRepeatedKeys(
  { folder, backend, layout, key }: KeyedWrite,
  files: DataFile[],
): Promise<void> {
  const names = key.map(({ name }) => name);
  const columns = names.map((name) => `new_rows.${identifier(name)}`);
  const values = columns.map((column, index) => `left(CAST(${column} AS STRING), 80) AS k${index}`);
  const [repeat] = await backend.session.rows<Record<string, string | null>>(
    `SELECT ${values.join(', ')}, count(*) AS n
     FROM ${subquery(await backend.scan(folder, layout, files))} AS new_rows
     GROUP BY ${columns.join(', ')} HAVING count(*) > 1 LIMIT 1`,
  );
  if (!repeat) return;
  const shown = names.map((name, index) => `${name} = ${repeat[`k${index}`] ?? 'NULL'}`).join(', ');
  throw new TarnError(
    'invalid',
    `${repeat.n} of the new rows of ${folder.name} have the same key: ${shown}.`,
    {
      hint: `Keep one row for each key, as with QUALIFY row_number() OVER (PARTITION BY ${names.join(', ')} ORDER BY ...) = 1.`,
    },
  );
}

interface Deletion {
  /** The files that held a deleted row. */
  touched: DataFile[];
  /** New files with the rest of their rows. */
  survivors: DataFile[];
  /** Files that hold just the deleted rows. Any that have to be written are written only for a change data feed. */
  deleted?: DataFile[];
}

/** Deletes from `candidates` the rows whose key is in the `fresh` files or the SELECT `moreKeys`. */
export async function deleteByKey(
  write: KeyedWrite,
  candidates: DataFile[],
  fresh: DataFile[],
  moreKeys: string | undefined,
): Promise<Deletion> {
  const { folder, backend, layout, key } = write;
  const names = key.map(({ name }) => name);
  const sources = [
    `SELECT ${identifiers(names)} FROM ${subquery(await backend.scan(folder, layout, fresh))}`,
  ];
  if (moreKeys !== undefined) {
    const columns = await backend.describe(moreKeys);
    pickColumns(columns, names, `The keys to delete from ${folder.name} lack the column`);
    sources.push(`SELECT ${backend.conform(columns, key).join(', ')} FROM ${subquery(moreKeys)}`);
  }
  if (candidates.length === 0 || (fresh.length === 0 && moreKeys === undefined))
    return { touched: [], survivors: [] };

  const keys = sources.join(' UNION ALL ');
  if (moreKeys === undefined) return deleteMatches(write, candidates, subquery(keys));
  // The keys are used twice, and their SELECT must run once.
  return backend.holding(folder, keys, (held) => deleteMatches(write, candidates, held));
}

async function deleteMatches(write: KeyedWrite, candidates: DataFile[], keys: string): Promise<Deletion> {
  const { folder, backend, writer, layout, key } = write;
  const complete = await columnsWithoutNulls(backend.session, keys, key);
  const numbered = await backend.scan(folder, layout, candidates, { numbered: true });
  const hits = await backend.session.rows<{ file: number; n: string }>(
    `SELECT ${FILE_NUMBER} AS file, count(*) AS n ${joinByKey(numbered, 'SEMI', keys, key, complete)} GROUP BY ${FILE_NUMBER}`,
  );
  const counts = new Map(hits.map(({ file, n }) => [file, Number(n)]));
  const touched = candidates.filter((_, index) => counts.has(index));
  const partly = candidates.filter(({ rows }, index) => (counts.get(index) ?? rows) < rows);
  if (partly.length === 0) return { touched, survivors: [], deleted: touched };

  const rowsOf = async (files: DataFile[], kind: 'SEMI' | 'ANTI') =>
    `SELECT * ${joinByKey(await backend.scan(folder, layout, files), kind, keys, key, complete)}`;
  const survivors = await rewrite(write, partly, (files) => rowsOf(files, 'ANTI'));
  if (!write.hasFeed) return { touched, survivors };
  const extracted = await writer.write(await rowsOf(partly, 'SEMI'), layout.schema, 'bounded');
  return { touched, survivors, deleted: [...without(touched, partly), ...extracted] };
}

/** Writes what `select` leaves of some files. A large partition goes alone, which spares DuckDB from sorting its rows into partitions. */
async function rewrite(
  { writer, layout }: KeyedWrite,
  files: DataFile[],
  select: (files: DataFile[]) => Promise<string>,
): Promise<DataFile[]> {
  const groups = groupByPartition(files, partitionColumns(layout), ({ add }) => add.partitionValues);
  // Another writer's text for a partition's value may not be the one that Tarn would write.
  const large = groups.filter((group) => countRows(group) > BOUNDED_FILE_ROWS && group.every(isOwnFile));
  const written: DataFile[] = [];
  for (const group of large) {
    const values = group[0]?.add.partitionValues ?? {};
    written.push(...(await writer.writePartition(await select(group), values, 'bounded')));
  }
  const rest = without(files, large.flat());
  if (rest.length > 0) written.push(...(await writer.write(await select(rest), layout.schema, 'bounded')));
  return written;
}
