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
}
