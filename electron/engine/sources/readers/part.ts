import type { Session } from '../../compute/session.ts';
import type { Fields } from '../typing/columns.ts';

export interface ReadOptions {
  keep: 'columns' | 'record';
  format?: 'csv' | 'json' | 'jsonl' | 'parquet';
  encoding?: string;
  delimiter?: string;
}

export interface ReadContext {
  session: Session;
  scratchDirectory: string;
}

/** How to get at the values in staged rows. */
export interface Payload {
  /** SQL for the record as a JSON object. */
  record: string;
  /** Looks at every value in the staged rows to find the fields and their shapes. */
  fields(session: Session, rows: string): Promise<Fields>;
}

/** Records copied out of files into the scratch folder. Rows name their file by its index in a list. */
export interface Staged {
  /** A SELECT of `file`, `ordinal` (the record's position in it, from 1) and the payload's own columns. */
  rows: string;
  /** A SELECT of `file`, `line`, `raw` and `reject_reason`. */
  rejects: string;
  counts: ReadonlyMap<number, Counts>;
  payload: Payload;
}

export interface Counts {
  loaded: number;
  rejected: number;
}

/** Staged records, with the list of files that they came from. */
export interface Part<File> {
  fields: Fields;
  rejects: Staged['rejects'];
  accounts: ({ file: File } & Counts)[];
}

/** One way to read a file. */
export interface Reading {
  /** What DuckDB can read: the file itself, or a plain UTF-8 copy. */
  path: string;
  /** Files with equal layouts can be staged together, by the `stage` of any one of them. */
  layout: string;
  stage(paths: readonly string[], context: ReadContext): Promise<Staged>;
  /** Another way to try when this one fails on the file. */
  onFailure?: Reading;
  /** Another way to try when this one rejects records. It is used if it succeeds. */
  onRejects?: Reading;
}
