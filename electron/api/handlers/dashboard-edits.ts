import { z } from 'zod';
import { checkDashboard } from '../../engine/query/dashboard/check.ts';
import type { ParameterSet } from '../../engine/query/dashboard/parameters.ts';
import { columnsOf, notBuilt, readable, withQuery, type Query } from '../../engine/query/dashboard/query.ts';
import { withDashboardSession } from '../../engine/query/dashboard/session.ts';
import { previewChart } from '../../engine/query/dashboard/tile-preview.ts';
import { createDashboard } from '../../engine/workspace/dashboard/create.ts';
import { editDashboard } from '../../engine/workspace/dashboard/edits.ts';
import { timeoutSchema } from '../../engine/workspace/dashboard/schema.ts';
import { findDashboard } from '../../engine/workspace/dashboard/dashboards.ts';
import { updateWorkspaceFile } from '../../engine/workspace/edit/files.ts';
import { procedure, type Call } from '../procedure.ts';
import { parameterSet } from './dashboards.ts';
import { withResult } from './results.ts';

export type { ChartPreview } from '../../engine/query/dashboard/tile-preview.ts';
export type { WrittenChart } from '../../engine/workspace/dashboard/chart.ts';

const written = z.record(z.string(), z.unknown());
const title = z.string().trim().min(1, 'Give the dashboard a title.').max(200);
const existing = { before: written, index: z.int().min(0) };

const editSchema = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('rename'), title }),
  z.strictObject({ type: z.literal('add'), tile: written }),
  z.strictObject({ type: z.literal('replace'), ...existing, tile: written }),
  z.strictObject({ type: z.literal('remove'), ...existing }),
  z.strictObject({ type: z.literal('move'), ...existing, step: z.literal([-1, 1]) }),
]);

export const dashboardEditProcedures = {
  'dashboards/create': procedure(
    z.strictObject({
      pipeline: z.string().regex(/^[^./\\][^/\\]*$/, "Expected a pipeline's name."),
      title,
      tiles: z.array(written).default([]),
    }),
    async (input, { app }) => {
      const { id, file } = await createDashboard(
        app.lakehouse().root,
        input.pipeline,
        input.title,
        input.tiles,
      );
      app.emit({ type: 'files-changed', files: [file] });
      return { id };
    },
  ),

  'dashboards/edit': procedure(
    z.strictObject({ id: z.string(), edit: editSchema }),
    async ({ id, edit }, { app }) => {
      const { root } = app.lakehouse();
      const found = await findDashboard(root, id);
      await updateWorkspaceFile(root, found.file, (text) => editDashboard(found, text, edit));
      app.emit({ type: 'files-changed', files: [found.file] });
    },
  ),

  'dashboards/check': procedure(
    z.strictObject({ id: z.string(), text: z.string() }),
    async ({ id, text }, { app, signal }) => {
      const lakehouse = app.lakehouse();
      return checkDashboard(lakehouse, await findDashboard(lakehouse.root, id), text, signal);
    },
  ),

  /** Fails, with the reason, if a dashboard could not run this query. */
  'dashboards/check-query': procedure(z.strictObject({ sql: z.string() }), ({ sql }, call) =>
    withDraftQuery(call, { sql, parameters: {} }, columnsOf),
  ),

  'dashboards/preview': procedure(
    z.strictObject({
      sql: z.string(),
      chart: written.optional(),
      summary: z.string().optional(),
      timeout: timeoutSchema,
      parameters: parameterSet,
    }),
    (draft, call) =>
      withDraftQuery(call, draft, (query) => previewChart(query, draft)).catch((error: unknown) =>
        notBuilt(call.app.lakehouse().root, error),
      ),
  ),

  'dashboards/chart-result': procedure(
    z.strictObject({ id: z.string(), chart: written.optional() }),
    ({ id, chart }, call) =>
      withResult(call, id, (session, select) => previewChart(readable(session, select), { chart })),
  ),
};

/** Runs SQL that is in no file yet under the same rules as a tile's. */
function withDraftQuery<T>(
  { app, signal }: Call,
  { sql, parameters, timeout }: { sql: string; parameters: ParameterSet; timeout?: number },
  work: (query: Query) => Promise<T>,
): Promise<T> {
  const lakehouse = app.lakehouse();
  return withDashboardSession(
    lakehouse,
    (session) => withQuery({ session, lake: lakehouse.lake, parameters }, sql, { line: 1 }, work),
    signal,
    timeout,
  );
}
