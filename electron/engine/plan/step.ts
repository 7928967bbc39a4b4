import type { Engine } from '../engines.ts';
import type { Place } from '../errors.ts';
import type { Write } from '../lake/write.ts';
import type { Route } from '../sources/files/routing.ts';
import type { SourceConfig } from '../sources/source-config.ts';
import type { TableName } from '../table-name.ts';
import type { TextFile } from '../workspace/text-file.ts';
import type { TestConfig } from './test-config.ts';
import type { PlannedHttp } from './http-requests.ts';
import type { PlannedKafka } from './kafka-input.ts';

/** A statement that prepares a step's session. */
export interface Hook {
  sql: string;
  place: Place;
}

/** Compiled SQL, and what has to be in place before it can run. */
export interface Query {
  sql: string;
  /** The file that it was rendered from, for placing errors. Generic tests have none. */
  template?: TextFile;
  /** The lake tables that it reads, those behind its ephemeral models included. */
  inputs: TableName[];
  /** The ephemeral models that it reads, and on Spark the views, each after those that it reads itself. */
  ephemerals: { name: TableName; sql: string; template: TextFile }[];
  hooks?: Hook[];
}

export interface PlannedTest extends Query {
  name: string;
  severity: TestConfig['severity'];
  config: TestConfig;
  /** Its rows may word the failure themselves. */
  speaks: boolean;
  place: Place;
}

interface StepBase {
  name: TableName;
  pipeline: string;
  file: string;
  /** The engine that its SQL and tests are rendered for. A view's own SQL is always DuckDB's. */
  engine: Engine;
  /** Why DuckDB writes its table although Spark was asked for. */
  staysLocal?: string;
  description?: string;
  columnDescriptions: Record<string, string>;
  tags: string[];
  /** Other names that select it: in a dbt project, its file and folders. */
  knownAs?: string[];
  /** The `iceberg` option of a model or seed. Left out, its pipeline decides. */
  iceberg?: boolean;
  /** The lake tables that it reads. */
  inputs: TableName[];
  /** The steps that finish first: those that write its inputs, and those that write what its tests read. */
  needs: TableName[];
  tests: PlannedTest[];
}

export interface SourceStep extends StepBase {
  kind: 'source';
  config: SourceConfig;
  /** Those of every source in its pipeline, since they compete for files. */
  routes: Route[];
  /** Its pipeline's inbox, if that is in S3. */
  inbox?: string;
  http?: PlannedHttp;
  kafka?: PlannedKafka;
  rejects: TableName;
}

export interface SeedStep extends StepBase {
  kind: 'seed';
  columnTypes: Record<string, string>;
  delimiter: string;
  /** Whole numbers are INTEGER where they fit, as dbt makes them. */
  narrowsIntegers: boolean;
}

export interface SnapshotRule {
  key: string[];
  /** How a changed row is told: by a later `updatedAt`, or by these columns, or by all. */
  compare: 'timestamp' | 'all' | string[];
  updatedAt?: string;
  hardDeletes: 'ignore' | 'invalidate' | 'new_record';
}

export interface Increment {
  /** A SELECT of more keys to delete. */
  changedKeys?: string;
  /** The columns that a merge updates in a matched row, if not all. */
  mergeColumns?: { kind: 'only' | 'except'; names: string[] };
  query: Query;
  mode: Write['mode'];
  onSchemaChange: NonNullable<Write['onSchemaChange']>;
}

export interface ModelStep extends StepBase {
  kind: 'model';
  materialized: 'table' | 'view' | 'incremental' | 'snapshot';
  snapshot?: SnapshotRule;
  /**
   * What its rows are, and so what may discard them.
   * - `derived` rows follow from the inputs: any change of SQL or params rebuilds them.
   * - `accumulated` rows were picked run by run: an edit of the SQL rebuilds them, and a param does not.
   * - `windowed` rows were picked by a param or the run date even on the first build: only a full refresh does.
   * - `protected` rows are never discarded.
   */
  history: 'derived' | 'accumulated' | 'windowed' | 'protected';
  alwaysRebuilt: boolean;
  /** It may lose what has expired from its inputs. */
  mayShrink?: boolean;
  /** Builds the whole table. */
  query: Query;
  /** Brings an existing table up to date; absent unless the model is incremental. */
  increment?: Increment;
  partitionBy: string[];
  /** Left out, the table's change data feed stays as it is, whoever switched it. */
  changeDataFeed?: boolean;
  /** The inputs that it reads through `changes()`. */
  changesOf: TableName[];
  /** Differs when rows built earlier would no longer be right. The run date is no part of it. */
  definition: number;
  /** Differs when its templates or config were edited. Params are no part of it. */
  code: number;
  /** Differs when running again could give other rows from the same inputs. */
  rendering: number;
  /** The same three fingerprints of its Spark rendering, for an edit that DuckDB's does not show. */
  onSpark?: { definition: number; code: number; rendering: number };
  /** It reads files by path, so the lake cannot tell whether it is up to date. */
  readsFiles: boolean;
}

export type Step = SourceStep | SeedStep | ModelStep;

export function outputsOf(step: Step): TableName[] {
  return step.kind === 'source' ? [step.name, step.rejects] : [step.name];
}

/** Which engine is to write a step's table. A source may yet find that its files keep it local. */
export function placementOf({ engine, staysLocal }: Step): { engine: Engine; staysLocal?: string } {
  return staysLocal ? { engine: 'duckdb', staysLocal } : { engine };
}

/** The session view that `changes()` of a table stands for. */
export function changesView(table: TableName): TableName {
  return `tarn_changes.${table}`;
}
