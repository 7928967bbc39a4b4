import type { AnySession } from '../compute/any-session.ts';
import type { Engine } from '../engines.ts';
import type { Column } from './schema/column-type.ts';
import type { Snapshot } from './snapshot.ts';

/**
 * What to do when the new rows' columns differ from the table's. No policy narrows a value.
 * - `evolve` adds new columns, fills missing ones with NULL and widens types.
 * - `absorb` is `evolve`, but a column of any type becomes text when text arrives.
 * - `ignore` is `evolve`, but leaves new columns out.
 * - `sync` is `evolve`, but drops missing columns from the table.
 * - `fail` refuses a new, missing or wider column.
 */
export type SchemaPolicy = 'evolve' | 'absorb' | 'fail' | 'ignore' | 'sync';

export type WriteMode =
  | { kind: 'append' }
  | { kind: 'overwrite' }
  /** Replaces the partitions that the new rows fall in. */
  | { kind: 'overwrite-partitions' }
  /** Upserts. NULL keys match each other; a key that the new rows repeat is an error. */
  | { kind: 'merge'; key: readonly string[] }
  /** Deletes the rows whose key is in the new rows or in the SELECT `keys`, then inserts the new rows. */
  | { kind: 'replace'; key: readonly string[]; keys?: string };

/** Delta table properties, as in `metaData.configuration`. */
export type Properties = Readonly<Record<string, string>>;

export interface Write {
  /** Evaluated once. */
  select: string;
  /** Types that only DuckDB has, such as JSON, for columns that Spark gives in their stored form. The values are not checked. */
  storedAs?: readonly Column[];
  mode: WriteMode;
  /** Left out, the table keeps its partitioning. Only an overwrite can change it. */
  partitionBy?: readonly string[];
  /** Defaults to `evolve`. An overwrite always takes the new columns. */
  onSchemaChange?: SchemaPolicy;
  /** For a table that later writes will merge into. A write by key always makes small files. */
  smallFiles?: boolean;
  /** A guess that the rows are all of one partition. A wrong one costs only time. */
  likelyOnePartition?: boolean;
  /** Set in the same commit. The table keeps its other properties. */
  properties?: Properties;
}

export interface CommitOptions {
  /** Merged over the table's marks, in the same commit as the rows. */
  marks?: ReadonlyMap<string, number>;
  /** Forgets every mark that is not in `marks`. */
  resetMarks?: boolean;
  /** JSON that `history` gives back. */
  details?: Record<string, unknown>;
}

/** Files that are written and durable, but that no reader sees yet. */
export interface StagedWrite {
  /** How many rows the SELECT gave. */
  readonly rows: number;
  /** The engine that wrote its files, if it has any of its own. */
  readonly engine?: Engine;
  /** False when the commit would carry only marks. */
  readonly changesData: boolean;
  /** A SELECT of the whole table as it would be after the commit: for DuckDB, or for this session. */
  scan(session?: AnySession): Promise<string>;
  commit(options: CommitOptions): Promise<Snapshot>;
  /** Removes the staged files. It does nothing after a commit that succeeded, or may have. */
  discard(): Promise<void>;
}
