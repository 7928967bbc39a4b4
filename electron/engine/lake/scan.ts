import { identifier, literal, literalList } from '../compute/sql.ts';
import type { ScannedFile, ScanOptions } from './backend.ts';
import { groupByPartition, type PartitionValues } from './partitions.ts';
import { readColumns } from './read-files.ts';
import type { Column } from './schema/column-type.ts';
import { cast, decode } from './schema/convert.ts';
import { storedColumns, storedType } from './schema/stored-type.ts';
import type { DataFile, Layout } from './snapshot.ts';
import type { TableFolder } from './table-folder.ts';

/** Tarn's files, known by this start to their name, hold their partition columns. Other writers' need not. */
export const OWN_FILE_PREFIX = 'tarn-';

export function isOwnFile({ path }: Pick<DataFile, 'path'>): boolean {
  return path.startsWith(OWN_FILE_PREFIX, path.lastIndexOf('/') + 1);
}

/** The column that `numbered` adds: the position in `files` of the file that a row is from. */
export const FILE_NUMBER = '__tarn_file';

const USUAL_ROW_BYTES = 32;

/** A SELECT of the rows in `files`, with the columns of `layout`. */
export async function scanFiles(
  folder: TableFolder,
  { schema, partitionBy }: Layout,
  files: readonly ScannedFile[],
  { numbered, inOrder }: ScanOptions = {},
): Promise<string> {
  if (files.length === 0) {
    const nulls = schema.map(({ name, type }) => `${cast('NULL', type)} AS ${identifier(name)}`);
    return `SELECT ${nulls.join(', ')}${numbered ? `, 0 AS ${FILE_NUMBER}` : ''} WHERE false`;
  }
  const localPaths = await folder.localPaths(files);
  const parts = files.map((file, number) => ({ file, number, localPath: localPaths[number] ?? '' }));
  const partitions = schema.filter(({ name }) => partitionBy.includes(name));
  const isComplete = ({ file }: (typeof parts)[number]) => partitions.length === 0 || isOwnFile(file);

  const select = (group: typeof parts, fromLog: Column[], values?: PartitionValues) => {
    const list = schema.map((column, index) => {
      const stored = fromLog.includes(column)
        ? cast(literal(values?.[column.name] || null), storedType(column.type))
        : `c${index}`;
      return `${decode(stored, column)} AS ${identifier(column.name)}`;
    });
    if (numbered) {
      list.push(
        `${literalList(group.map(({ number }) => number))}[file_index::BIGINT + 1] AS ${FILE_NUMBER}`,
      );
    }
    const paths = group.map(({ localPath }) => localPath);
    const rows = estimateRows(group.map(({ file }) => file));
    return `SELECT ${list.join(', ')} FROM ${readColumns(paths, storedColumns(schema), rows, { inOrder })}`;
  };

  const complete = parts.filter(isComplete);
  const others = parts.filter((part) => !isComplete(part));
  return [
    ...(complete.length > 0 ? [select(complete, [])] : []),
    ...groupByPartition(others, partitions, ({ file }) => file.add.partitionValues).map((group) =>
      select(group, partitions, group[0]?.file.add.partitionValues),
    ),
  ].join('\nUNION ALL ');
}

function estimateRows(files: readonly ScannedFile[]): number {
  return files.reduce((sum, { rows, add }) => sum + (rows ?? Math.ceil(add.size / USUAL_ROW_BYTES)), 0);
}
