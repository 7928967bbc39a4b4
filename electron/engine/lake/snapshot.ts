import type { ExternalVersion } from './external/external-table.ts';
import {
  type Add,
  type Metadata,
  type Protocol,
  type Remove,
  type Transaction,
  vectorId,
} from './log/actions.ts';
import type { Column } from './schema/column-type.ts';

export interface DataFile {
  /** Relative to the table's folder, and not URL-encoded. */
  path: string;
  rows: number;
  /** The log's record of the file: size, partition values and statistics. */
  add: Add;
}

/** A table at one version. It never changes. */
export interface Snapshot {
  /** Tells a table from an earlier one that had its name. */
  id: string;
  version: number;
  /** The last version that changed rows or columns. A compaction does not, nor does a commit of marks alone. */
  dataVersion: number;
  timestamp: Date;
  /** Each `type` is the DuckDB type that `scan` returns, as SQL. */
  columns: readonly { name: string; type: string }[];
  partitionBy: readonly string[];
  files: readonly DataFile[];
  rows: number;
  bytes: number;
  /** What the table has consumed. */
  marks: ReadonlyMap<string, number>;
  /** For an attached table that is not Delta. It has the rows: `files` and the log's state are then empty. */
  external?: ExternalVersion;

  // The rest is the log's state, for the lake's own use.
  schema: readonly Column[];
  protocol: Protocol;
  metadata: Metadata;
  transactions: ReadonlyMap<string, Transaction>;
  tombstones: ReadonlyMap<string, Remove>;
}

/** What it takes to read or write a table's files. */
export type Layout = Pick<Snapshot, 'schema' | 'partitionBy'>;

export function countRows(files: readonly DataFile[]): number {
  return files.reduce((sum, { rows }) => sum + rows, 0);
}

/** The files in `files` that are not in `others`, or have other rows deleted there. */
export function without(files: readonly DataFile[], others: readonly DataFile[]): DataFile[] {
  const keys = new Set(others.map(({ path, add }) => path + vectorId(add)));
  return files.filter(({ path, add }) => !keys.has(path + vectorId(add)));
}
