import type { z } from 'zod';
import type { Session } from '../../compute/session.ts';
import type { Problem } from '../../errors.ts';
import type { Fields } from '../typing/columns.ts';
import type { readOptionsShape } from './read-options.ts';

export interface ReadOptions extends z.infer<z.ZodObject<typeof readOptionsShape>> {
  keep: 'columns' | 'record' | 'raw' | 'cells';
}

/** What was used for a file, whether given or detected. */
export type Detected = Omit<ReadOptions, 'keep'> & { sheets?: string[] };

/** Something that a file leaves open, and the option that settles it. The message names the column. */
export interface Ambiguity extends Problem {
  option: keyof ReadOptions;
  choices: (string | number)[];
  column?: never;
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
  fields(session: Session, rows: string, options: ReadOptions): Promise<Fields>;
}

/** Records copied out of files into the scratch folder. Rows name their file by its index in a list. */
export interface Staged {
  /** A SELECT of `file`, `ordinal` (the record's position in it, from 1) and the payload's own columns. */
  rows: string;
  /** A SELECT of `file`, `line`, `raw` and `reject_reason`. */
  rejects: string;
  counts: ReadonlyMap<number, Counts>;
  payload: Payload;
  /** Files on which `onRejects` is sure to fail. */
  damaged?: ReadonlySet<number>;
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
  detected: Detected;
  /** Rows set aside, and guesses that are safe but worth telling. */
  notes?: Problem[];
  /** What the file's layout leaves open. Typing adds what its values do. */
  ambiguities?: Ambiguity[];
  stage(paths: readonly string[], context: ReadContext): Promise<Staged>;
  /** The lines on which these records start, as far as they are quick to find. */
  linesOf?(ordinals: readonly number[]): Promise<ReadonlyMap<number, number>>;
  /** Another way to try when this one fails on the file. */
  onFailure?: Reading;
  /** Another way to try when this one rejects records. It is used if it succeeds. */
  onRejects?: Reading;
}
