import type { Engine } from '../../engines.ts';
import type { Failure, Problem } from '../../errors.ts';
import type { InputAccount } from '../../sources/source.ts';
import type { TableName } from '../../table-name.ts';

/** `interrupted` is a run whose process ended before the run did. */
export type RunStatus = 'running' | 'success' | 'failed' | 'cancelled' | 'interrupted';

export type StepStatus = 'waiting' | 'running' | 'built' | 'unchanged' | 'failed' | 'skipped';

export interface TestResult {
  name: string;
  table: TableName;
  status: 'pass' | 'warn' | 'fail' | 'error';
  /** How many rows the test returned. */
  failures: number;
  /** How many of them a run has kept to look at. */
  kept?: { runId: string; rows: number };
  /** What to tell the user about a test that did not pass. */
  problems: Problem[];
}

export interface LogLine {
  time: string;
  level: 'info' | 'warning' | 'error';
  message: string;
}

export interface StepRecord {
  name: TableName;
  pipeline: string;
  status: StepStatus;
  /** What computes its rows. Absent from runs logged before there was a choice. */
  engine?: Engine;
  /** Why that is DuckDB although Spark was asked for. */
  staysLocal?: string;
  /** Why it ran or was skipped; while it runs, what it is doing. */
  detail?: string;
  /** Rows that this step wrote. */
  rows: number;
  /** It stored a view, which holds no rows. */
  isView?: boolean;
  ms: number;
  startedAt?: string;
  /** Counts from 1, once the step has started. */
  attempt?: number;
  /** The table's version after the step. */
  version?: number;
  inputs: InputAccount[];
  tests: TestResult[];
  warnings: Problem[];
  error?: Failure;
  log: LogLine[];
}

export const WAITING_STEP: Omit<StepRecord, 'name' | 'pipeline'> = {
  status: 'waiting',
  rows: 0,
  ms: 0,
  inputs: [],
  tests: [],
  warnings: [],
  log: [],
};

/** What started a run. One that somebody simply started has none. */
export type RunTrigger =
  /** `missed` counts the slots that got no run in their time, and that this run stands in for. */
  | { kind: 'schedule'; name: string; slot: string; missed: number }
  /** `files` names the first of the `count` that landed, relative to the inbox. */
  | { kind: 'file'; files: string[]; count: number }
  /** A micro-batch. */
  | { kind: 'stream'; source: TableName; feed?: 'kafka' | 'http' | 'generator' }
  | { kind: 'backfill'; from: string; to: string }
  | { kind: 'rerun'; of: string; scheduled: boolean };

/** Whether the run's date came from a schedule. */
export function isScheduled(trigger: RunTrigger | undefined): boolean {
  return trigger?.kind === 'schedule' || (trigger?.kind === 'rerun' && trigger.scheduled);
}

export interface RunRecord {
  id: string;
  /** The pipeline that was asked for, if one was. */
  pipeline?: string;
  trigger?: RunTrigger;
  pipelines: string[];
  status: RunStatus;
  target?: string;
  /** The engine that was asked for, if one was. */
  engine?: Engine;
  select?: string[];
  fullRefresh?: boolean;
  params: Record<string, unknown>;
  /** The run date, when one was given. */
  date?: string;
  startedAt: string;
  ms: number;
  /** In dependency order. */
  steps: StepRecord[];
  /** Why a run that nobody was watching could not start. */
  error?: Failure;
  /** Those that belong to no step. */
  warnings?: Problem[];
  /** The inbox files that no source takes, relative to the workspace. */
  unrouted?: string[];
}

export type RunEvent =
  | { type: 'run-started'; run: RunRecord }
  | { type: 'step-changed'; runId: string; step: StepRecord }
  | { type: 'run-finished'; run: RunRecord };
