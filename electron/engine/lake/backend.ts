import type { AnySession } from '../compute/any-session.ts';
import type { TableName } from '../table-name.ts';
import { DUCKDB, duckdbBackend } from './duckdb-backend.ts';
import type { PartitionValues } from './partitions.ts';
import type { Column } from './schema/column-type.ts';
import type { Layout } from './snapshot.ts';
import type { TableFolder } from './table-folder.ts';
import type { LeafStatistics } from './writer/statistics.ts';

// All that the lake needs of an engine, beyond the SQL that DuckDB and Spark share.

export interface ScannedFile {
  path: string;
  /** The log does not count the rows of every kind of file. */
  rows?: number;
  add: { partitionValues: PartitionValues; size: number };
}

export interface ScanOptions {
  /** Adds the column `FILE_NUMBER`. */
  numbered?: boolean;
  /** File after file, each in its own order, even if the engine must then read them in one task. */
  inOrder?: boolean;
}

/** How an engine reads a table's files, and converts their values. */
export interface Dialect {
  /** What `defineView` made of this name. */
  relation(name: TableName): string;
  /** A SELECT of the rows in `files`, with the columns of `layout`. */
  scan(
    folder: TableFolder,
    layout: Layout,
    files: readonly ScannedFile[],
    options?: ScanOptions,
  ): Promise<string>;
  /** The select list that gives rows with the columns `from` the columns `to`. It refuses a value that would change. */
  conform(from: readonly Column[], to: readonly Column[]): string[];
  /** From a column's type to the one in its Parquet files, and back. */
  encode(value: string, column: Column): string;
  decode(value: string, column: Column): string;
  /** An item of a select list that repeats its row. */
  repeat(times: string): string;
}

export type Spread = 'ordered' | 'bounded' | 'uniform';

export type Shape =
  /**
   * - `ordered`: in the SELECT's order, where the table has no partitions.
   * - `bounded`: a new file every 250,000 rows or so, which bounds what a merge rewrites.
   * - `uniform`: probably all of one partition, which is quicker to write if so and slower if not.
   */
  | { kind: Spread }
  /** The rows are all of one partition. Unless they are `bounded`, they keep their order. */
  | { kind: 'partition' | 'bounded'; values: PartitionValues }
  /** There are no rows. No other shape keeps a file without any. */
  | { kind: 'empty'; values: PartitionValues };

export interface FileRequest {
  /** Its values are as stored. */
  select: string;
  layout: Layout;
  shape: Shape;
}

export interface WrittenFile {
  rows: number;
  size: number;
  values: PartitionValues;
  /** By path, as in `"address"."city"`. */
  leaves: ReadonlyMap<string, LeafStatistics>;
}

export interface Backend extends Dialect {
  readonly session: AnySession;
  /** The columns of a SELECT, which must be fit to store. It reads no rows. */
  describe(select: string): Promise<Column[]>;
  /** The `incoming` columns, with the table's own type wherever this engine can give only its stored form. */
  recognize(incoming: readonly Column[], table: readonly Column[]): readonly Column[];
  /** Writes Parquet files into the table's storage, each at the path that `place` gives it. */
  writeFiles(folder: TableFolder, request: FileRequest, place: (file: WrittenFile) => string): Promise<void>;
  /** Evaluates a SELECT once, and names its rows for as long as `work` lasts. */
  holding<T>(folder: TableFolder, select: string, work: (relation: string) => Promise<T>): Promise<T>;
}

export async function backendOf(session: AnySession): Promise<Backend> {
  if (session.engine === 'duckdb') return duckdbBackend(session);
  const { sparkBackend } = await import('./spark/backend.ts');
  return sparkBackend(session);
}

/** DuckDB's SQL is good in any of its sessions, so it needs none. */
export async function dialectOf(session: AnySession | undefined): Promise<Dialect> {
  return session ? backendOf(session) : DUCKDB;
}
