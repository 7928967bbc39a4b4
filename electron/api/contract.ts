import type { z } from 'zod';
import type { Failure } from '../engine/errors.ts';
import type { Listener } from './events.ts';
import { appProcedures } from './handlers/app.ts';
import { connectionProcedures } from './handlers/connections.ts';
import { consoleProcedures } from './handlers/console.ts';
import { dashboardEditProcedures } from './handlers/dashboard-edits.ts';
import { dashboardProcedures } from './handlers/dashboards.ts';
import { fileProcedures } from './handlers/files.ts';
import { importProcedures } from './handlers/imports.ts';
import { lakeProcedures } from './handlers/lake.ts';
import { maintenanceProcedures } from './handlers/maintenance.ts';
import { pipelineProcedures } from './handlers/pipelines.ts';
import { resultProcedures } from './handlers/results.ts';
import { runProcedures } from './handlers/runs.ts';
import { scheduleProcedures } from './handlers/schedules.ts';
import { settingsProcedures } from './handlers/settings.ts';
import { storageProcedures, storageSaveProcedures } from './handlers/storage.ts';
import { streamProcedures } from './handlers/streams.ts';
import { tableProcedures } from './handlers/tables.ts';
import { workspaceProcedures } from './handlers/workspace.ts';

/** These go on while a workspace closes, and only these may close one. It cancels and awaits all others. */
export const appWideProcedures = { ...appProcedures, ...workspaceProcedures, ...storageSaveProcedures };

export const procedures = {
  ...appWideProcedures,
  ...pipelineProcedures,
  ...tableProcedures,
  ...runProcedures,
  ...scheduleProcedures,
  ...streamProcedures,
  ...dashboardProcedures,
  ...dashboardEditProcedures,
  ...resultProcedures,
  ...lakeProcedures,
  ...maintenanceProcedures,
  ...importProcedures,
  ...consoleProcedures,
  ...fileProcedures,
  ...settingsProcedures,
  ...storageProcedures,
  ...connectionProcedures,
};

type Procedures = typeof procedures;

export type Method = keyof Procedures;
export type Input<M extends Method> = z.input<Procedures[M]['input']>;
export type Output<M extends Method> = Awaited<ReturnType<Procedures[M]['invoke']>>;
export type Reply<T> = { ok: true; value: T } | { ok: false; error: Failure };

/** How a window reaches the API: over IPC in Electron, over loopback HTTP in a browser. */
export interface Transport {
  /** Rejects only if Tarn cannot be reached. The caller picks an `id` that none of its pending calls has. */
  call(id: string, method: Method, input: unknown): Promise<Reply<unknown>>;
  /** Stops a pending call, which then replies with the code `cancelled`. Other ids are ignored. */
  cancel(id: string): void;
  /** Returns the function that unsubscribes. */
  subscribe(listener: Listener): () => void;
}

export type { ErrorCode, Failure, Place, Problem } from '../engine/errors.ts';
export type { Choices, ResolvedFilters } from '../engine/query/dashboard/filters.ts';
export type { ChartResult } from '../engine/query/dashboard/tile-rows.ts';
export type {
  RunEvent,
  RunRecord,
  RunStatus,
  StepRecord,
  StepStatus,
  TestResult,
} from '../engine/run/record/run-record.ts';
export type { InputAccount } from '../engine/sources/source.ts';
export type { TableName } from '../engine/table-name.ts';
export type { ChartSpec } from '../engine/workspace/dashboard/chart.ts';
export type { Dashboard, PlacedFilter, PlacedTile } from '../engine/workspace/dashboard/dashboards.ts';
export type { ApiEvent } from './events.ts';
