import { z } from 'zod';
import { TarnError } from '../../engine/errors.ts';
import { resolveFilters } from '../../engine/query/dashboard-filters.ts';
import { queryTile } from '../../engine/query/tile.ts';
import { listRuns } from '../../engine/run/run-log.ts';
import { listDashboards, loadDashboard } from '../../engine/workspace/dashboards.ts';
import { procedure } from '../procedure.ts';

const value = z.union([z.string(), z.array(z.string()), z.null()]);

// A caller names a tile and never sends SQL: only what is in a dashboard's file can run.
export const dashboardProcedures = {
  'dashboards/list': procedure(z.strictObject({}), (_, { app }) => listDashboards(app.lakehouse().root)),

  'dashboards/filters': procedure(
    z.strictObject({ id: z.string(), choices: z.record(z.string(), value).default({}) }),
    async ({ id, choices }, { app, signal }) => {
      const lakehouse = app.lakehouse();
      const dashboard = await loadDashboard(lakehouse.root, id);
      const runDate = await latestRunDate(lakehouse.root, dashboard.pipeline);
      return resolveFilters(lakehouse, dashboard, { choices, runDate }, signal);
    },
  ),

  'dashboards/tile': procedure(
    z.strictObject({
      id: z.string(),
      index: z.int().min(0),
      parameters: z.record(z.string(), z.strictObject({ type: z.string(), value })),
    }),
    async ({ id, index, parameters }, { app, signal }) => {
      const lakehouse = app.lakehouse();
      const { tiles, file } = await loadDashboard(lakehouse.root, id);
      const tile = tiles[index];
      if (!tile) throw new TarnError('not-found', 'This tile is no longer in the file.', { file });
      return queryTile(lakehouse, tile, parameters, signal);
    },
  ),
};

/** The date given to the pipeline's latest successful run, if it was given one. */
async function latestRunDate(root: string, pipeline: string): Promise<string | undefined> {
  // That run is nearly always recent, so the long history is read only when it is not.
  for (let limit = 20; ; limit *= 10) {
    const runs = await listRuns(root, limit);
    const latest = runs.find((run) => run.status === 'success' && run.pipelines.includes(pipeline));
    if (latest || runs.length < limit) return latest?.date;
  }
}
