import { z } from 'zod';
import { TarnError } from '../../engine/errors.ts';
import { listRuns, readRun } from '../../engine/run/run-log.ts';
import { procedure } from '../procedure.ts';

const runId = z.strictObject({ id: z.string() });

const runRequest = z.strictObject({
  pipeline: z.string().optional(),
  select: z.array(z.string()).optional(),
  params: z.record(z.string(), z.unknown()).optional(),
  date: z.iso.date('Write the date as YYYY-MM-DD.').optional(),
  fullRefresh: z.boolean().optional(),
});

export const runProcedures = {
  'runs/list': procedure(
    z.strictObject({ limit: z.int().min(1).max(1000).default(50) }),
    ({ limit }, { app }) => listRuns(app.lakehouse().root, limit),
  ),

  'runs/get': procedure(runId, ({ id }, { app }) => readRun(app.lakehouse().root, id)),

  'runs/start': procedure(runRequest, (request, { app, signal }) => app.runs().start(request, signal)),

  'runs/cancel': procedure(runId, async ({ id }, { app }) => {
    if (await app.runs().cancel(id)) return;
    // A run that ended just before the click needs no error.
    if ((await readRun(app.lakehouse().root, id)).status !== 'running') return;
    throw new TarnError('conflict', 'Another process is executing this run.', {
      hint: 'Stop it where it was started: in a terminal, press Ctrl+C.',
    });
  }),
};
