import type { Place } from '../errors.ts';
import type { Write } from '../lake/write.ts';
import type { SourceConfig } from '../sources/source-config.ts';
import type { TableName } from '../table-name.ts';
import type { TextFile } from '../workspace/text-file.ts';
import type { PlannedHttp } from './http-requests.ts';

/** Compiled SQL, and what has to be in place before it can run. */
export interface Query {
  sql: string;
  /** The file that it was rendered from, for placing errors. Generic tests have none. */
  template?: TextFile;
  /** The lake tables that it reads, those behind its ephemeral models included. */
  inputs: TableName[];
  /** The ephemeral models that it reads, each after those that it reads itself. */
  ephemerals: { name: TableName; sql: string; template: TextFile }[];
}

export interface PlannedTest extends Query {
  name: string;
  severity: 'error' | 'warn';
  place: Place;
}

interface StepBase {
  name: TableName;
  pipeline: string;
  file: string;
  description?: string;
  columnDescriptions: Record<string, string>;
  /** The lake tables that it reads. */
  inputs: TableName[];
  /** The steps that finish first: those that write its inputs, and those that write what its tests read. */
  needs: TableName[];
  tests: PlannedTest[];
}

export interface SourceStep extends StepBase {
  kind: 'source';
  config: SourceConfig;
  http?: PlannedHttp;
  rejects: TableName;
}

export interface Increment {
  query: Query;
  mode: Write['mode'];
  onSchemaChange: NonNullable<Write['onSchemaChange']>;
}

export interface ModelStep extends StepBase {
  kind: 'model';
  /** Builds the whole table. */
  query: Query;
  /** Brings an existing table up to date; absent unless the model is incremental. */
  increment?: Increment;
  partitionBy: string[];
  /** The inputs that it reads through `changes()`. */
  changesOf: TableName[];
  /** Differs when rows built earlier would no longer be right. The run date is no part of it. */
  definition: number;
  /** Differs when running again could give other rows from the same inputs. */
  rendering: number;
  /** It reads files by path, so the lake cannot tell whether it is up to date. */
  readsFiles: boolean;
}

export type Step = SourceStep | ModelStep;

export function outputsOf(step: Step): TableName[] {
  return step.kind === 'source' ? [step.name, step.rejects] : [step.name];
}

/** The session view that `changes()` of a table stands for. */
export function changesView(table: TableName): TableName {
  return `tarn_changes.${table}`;
}
