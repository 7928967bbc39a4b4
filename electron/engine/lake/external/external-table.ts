import type { ScannedFile } from '../backend.ts';
import type { Layout } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';

/** What a format gives Tarn to read a table that someone else writes. */
export interface ExternalReader {
  latest(): Promise<ExternalVersion>;
}

export interface ExternalVersion {
  /** With `version`, it names these rows: one of the two differs whenever they do. */
  id: string;
  version: number;
  timestamp: Date;
  /** Each `type` is the DuckDB type that `scan` returns, as SQL. */
  columns: { name: string; type: string }[];
  rows: number;
  bytes: number;
  files: number;
  /** A SELECT of exactly this version's rows. */
  scan(): Promise<string>;
  /** Absent if it takes more than reading these to get the rows. */
  plain?: Omit<PlainFiles, 'folder'>;
}

/** Parquet files whose every row counts, and whose columns go by the table's names. */
export interface PlainFiles {
  folder: TableFolder;
  layout: Layout;
  files: readonly ScannedFile[];
}
