import type { ResultColumn, Session } from '../compute/session.ts';
import type { SparkSession } from '../compute/spark/session.ts';
import type { Problem } from '../errors.ts';
import type { LoadDialect } from './load-dialect.ts';
import type { Inbox, InboxFile } from './files/inbox.ts';
import type { Origin } from './files/provenance.ts';
import type { Part } from './readers/part.ts';

/** What a table already holds, so that a source can tell what is new to it. */
export interface Target {
  /** Empty until the table exists. */
  columns: readonly ResultColumn[];
  /** A SELECT of its rows. */
  scan(): Promise<string>;
  /** What the table has consumed, as recorded by earlier batches. */
  marks: ReadonlyMap<string, number>;
}

export interface SourceContext {
  /** Stays open until the batches are committed, so they may refer to its temporary tables. */
  session: Session;
  /** Of the engine that reads the rows, where that is not `session`. The targets' scans are then for it too. */
  dialect?: LoadDialect;
  workspaceRoot: string;
  inbox: Inbox;
  /** An empty folder, removed when the step ends. */
  scratchDirectory: string;
  /** Kept between runs, for whatever can be worked out again. It may not exist yet. */
  cacheDirectory: string;
  /** Picks, of the files that the source's `path` selects, those that it may load. Default: all. */
  admit?: (files: InboxFile[]) => Promise<InboxFile[]>;
  loadedAt: Date;
  table: Target;
  /** Delta has no commit across tables: after a crash this one can be ahead of `table`, or behind it. */
  rejects: Target;
  progress(message: string): void;
}

/** What it takes to turn staged records into batches, wherever they came from. */
export type BatchContext = Omit<SourceContext, 'workspaceRoot' | 'inbox' | 'cacheDirectory' | 'admit'>;

/** Enough to tell what a source has waiting, without reading any rows. */
export interface Survey extends Pick<SourceContext, 'inbox' | 'cacheDirectory' | 'admit'> {
  marks: Target['marks'];
  /** Leaves even the cache as it is. */
  readOnly?: boolean;
  signal?: AbortSignal;
}

/** Rows to append, and the marks that go into the same commit. */
export interface Batch {
  select: string;
  rows: number;
  marks: ReadonlyMap<string, number>;
  /** Set if `select` is for Spark. `requireSteady` is to be called once the rows are written. */
  onSpark?: { session: SparkSession; requireSteady(): Promise<void> };
}

/** The account of one file or other unit of input: `rows` = `loaded` + `rejected`. */
export interface InputAccount {
  name: string;
  rows: number;
  loaded: number;
  rejected: number;
}

/** Files or replies whose records are in the scratch folder. */
export interface StagedInputs {
  parts: Part<Origin>[];
  warnings: Problem[];
}

export interface SourceRead {
  /** Absent when there is nothing new for the table, not even a mark. */
  loaded?: Batch;
  rejected?: Batch;
  inputs: InputAccount[];
  /** Inputs that loaded nothing and why, and anything else the user should hear about. */
  warnings: Problem[];
}
