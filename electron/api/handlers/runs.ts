import { z } from 'zod';
import { ENGINES } from '../../engine/engines.ts';
import { TarnError, toFailure, type Failure } from '../../engine/errors.ts';
import { rerunRequest } from '../../engine/run/rerun.ts';
import { listRuns, readRun } from '../../engine/run/record/run-log.ts';
import type { RunRecord } from '../../engine/run/record/run-record.ts';
import type { App } from '../app.ts';
import { procedure } from '../procedure.ts';

const runId = z.strictObject({ id: z.string() });

const date = z.iso.date('Write the date as YYYY-MM-DD.');

const runRequest = z.strictObject({
  pipeline: z.string().optional(),
  select: z.array(z.string()).optional(),
  params: z.record(z.string(), z.unknown()).optional(),
  date: date.optional(),
  engine: z.enum(ENGINES).optional(),
  fullRefresh: z.boolean().optional(),
  allowHistoryLoss: z.boolean().optional(),
});

export const runProcedures = {
  'runs/list': procedure(
    z.strictObject({ limit: z.int().min(1).max(1000).default(50) }),
    async ({ limit }, { app }) => abridge(await listRuns(app.lakehouse().root, limit)),
  ),

  'runs/get': procedure(runId, ({ id }, { app }) => readRun(app.lakehouse().root, id)),

  'runs/cluster': procedure(
    z.strictObject({}),
    (_, { app }): Promise<{ address: string } | { problem: Failure }> =>
      app
        .lakehouse()
        .sparkCluster()
        .then(
          ({ host, port }) => ({ address: `${host}:${port}` }),
          (error: unknown) => ({ problem: toFailure(error) }),
        ),
  ),

  'runs/start': procedure(runRequest, (request, { app, signal }) =>
    byHand(app, () => app.runs().start(request, signal)),
  ),

  'runs/backfill': procedure(
    runRequest.omit({ date: true }).extend({ from: date, to: date }),
    (request, { app, signal }) => byHand(app, () => app.runs().startBackfill(request, signal)),
  ),

  'runs/rerun': procedure(runId, async ({ id }, { app, signal }) => {
    const request = rerunRequest(await readRun(app.lakehouse().root, id), app.lakehouse().target.name);
    return byHand(app, () => app.runs().start(request, signal));
  }),

  'runs/cancel': procedure(runId, async ({ id }, { app }) => {
    if (await app.runs().cancel(id)) return;
    // A run that ended just before the click needs no error.
    if ((await readRun(app.lakehouse().root, id)).status !== 'running') return;
    throw new TarnError('conflict', 'Another process is executing this run.', {
      hint: 'Stop it where it was started: in a terminal, press Ctrl+C.',
    });
  }),
};

async function byHand(app: App, start: () => Promise<RunRecord>): Promise<RunRecord> {
  const switches = app.switches();
  const run = await start();
  await switches.noteRunByHand(run.pipelines);
  return run;
}

/** The newest runs are listed whole. */
const WHOLE_RUNS = 10;

/** Logs, inputs and passed tests are most of a record's size, so older runs keep them only for a step's latest outcome. */
function abridge(runs: RunRecord[]): (RunRecord & { abridged?: true })[] {
  const seen = new Set<string>();
  return runs.map((run, index) => {
    const steps = run.steps.map((step) => {
      if (!seen.has(step.name)) return step;
      return { ...step, log: [], inputs: [], tests: step.tests.filter(({ status }) => status !== 'pass') };
    });
    for (const { name, status } of run.steps) if (status !== 'skipped') seen.add(name);
    return index < WHOLE_RUNS || run.status === 'running' ? run : { ...run, steps, abridged: true };
  });
}
