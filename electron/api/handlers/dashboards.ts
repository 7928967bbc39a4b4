import { z } from 'zod';
import type { Database } from '../../engine/compute/database.ts';
import { TarnError } from '../../engine/errors.ts';
import { currentPlan } from '../../engine/query/current-plan.ts';
import { resolveFilters } from '../../engine/query/dashboard/filters.ts';
import { inlineParameters } from '../../engine/query/dashboard/parameters.ts';
import { columnsOf, withQuery } from '../../engine/query/dashboard/query.ts';
import { openConfined } from '../../engine/query/dashboard/session.ts';
import { queryTile } from '../../engine/query/dashboard/tile.ts';
import { listRuns } from '../../engine/run/record/run-log.ts';
import { sampledPipelines } from '../../engine/run/sample/sample.ts';
import { listDashboards, loadDashboard } from '../../engine/workspace/dashboard/dashboards.ts';
import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';
import { procedure } from '../procedure.ts';
import { openResult } from './results.ts';

const value = z.union([z.string(), z.array(z.string()), z.null()]);

export const parameterSet = z.record(z.string(), z.strictObject({ type: z.string(), value }));

const tileInput = z.strictObject({ id: z.string(), index: z.int().min(0), parameters: parameterSet });

/** An open result outlasts the call that made it, so the results of tiles have an instance that does too. */
function tileResults({ root }: Lakehouse) {
  let opened: Promise<Database> | undefined;
  return {
    database: () =>
      (opened ??= openConfined(root).catch((error: unknown) => {
        opened = undefined;
        throw error;
      })),
    close: () =>
      opened?.then(
        (database) => database.close(),
        () => {},
      ),
  };
}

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

  'dashboards/tile': procedure(tileInput, async ({ id, index, parameters }, { app, signal }) => {
    const lakehouse = app.lakehouse();
    return queryTile(lakehouse, await loadTile(lakehouse.root, id, index), parameters, signal);
  }),

  /** The pipelines with made-up data that these tables draw on. A table of unknown origin may draw on any. */
  'dashboards/synthetic': procedure(
    z.strictObject({ tables: z.array(z.string()) }),
    async ({ tables }, { app }) => {
      const { root } = app.lakehouse();
      const { steps } = (await currentPlan(root)).plan;
      const upstream = new Set(tables);
      const pipelines = new Set<string | undefined>();
      for (const table of upstream) {
        const step = steps.find(({ name }) => name === table);
        pipelines.add(step?.pipeline);
        for (const input of step?.inputs ?? []) upstream.add(input);
      }
      return (await sampledPipelines(root)).filter((name) => pipelines.has(name) || pipelines.has(undefined));
    },
  ),

  /** A tile's SQL with the filters' values written in. */
  'dashboards/tile-sql': procedure(tileInput, async ({ id, index, parameters }, { app }) =>
    inlineParameters((await loadTile(app.lakehouse().root, id, index)).sql, parameters),
  ),

  /** The whole of a tile's result, neither combined nor reduced. */
  'dashboards/tile-rows': procedure(tileInput, async ({ id, index, parameters }, call) => {
    const { root, lake } = call.app.lakehouse();
    const { sql, sqlPlace } = await loadTile(root, id, index);
    return openResult(call, {
      database: await call.app.service(tileResults).database(),
      evaluate: 'once',
      prepare: (session) =>
        withQuery({ session, lake, parameters }, sql, sqlPlace, async (query) => {
          await columnsOf(query);
          return query.standalone;
        }),
    });
  }),
};

async function loadTile(root: string, id: string, index: number) {
  const { tiles, file } = await loadDashboard(root, id);
  const tile = tiles[index];
  if (!tile) throw new TarnError('not-found', 'This tile is no longer in the file.', { file });
  return tile;
}

/** The date given to the pipeline's latest successful run, if it was given one. */
async function latestRunDate(root: string, pipeline: string): Promise<string | undefined> {
  // That run is nearly always recent, so the long history is read only when it is not.
  for (let limit = 20; ; limit *= 10) {
    const runs = await listRuns(root, limit);
    const latest = runs.find((run) => run.status === 'success' && run.pipelines.includes(pipeline));
    if (latest || runs.length < limit) return latest?.date;
  }
}
