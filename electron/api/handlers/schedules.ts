import { z } from 'zod';
import { Cron } from '../../engine/cron.ts';
import { toFailure } from '../../engine/errors.ts';
import { prepareRun } from '../../engine/run/prepare.ts';
import { listFileTriggers } from '../../engine/schedule/files/list-file-triggers.ts';
import { cronInWords, listSchedules, nextSlots, switchSchedules } from '../../engine/schedule/schedules.ts';
import { TimeZone } from '../../engine/time-zone.ts';
import { procedure } from '../procedure.ts';

const PREVIEWED_SLOTS = 3;

export const scheduleProcedures = {
  'schedules/list': procedure(z.strictObject({}), (_, { app }) =>
    listSchedules(app.lakehouse().root, app.switches(), Date.now()),
  ),

  'schedules/file-triggers': procedure(z.strictObject({}), (_, { app, signal }) =>
    listFileTriggers(app.lakehouse(), app.switches(), signal),
  ),

  'schedules/switch': procedure(
    z.strictObject({ pipeline: z.string(), name: z.string().optional(), on: z.boolean() }),
    (choice, { app }) => switchSchedules(app.lakehouse().root, app.switches(), choice, Date.now()),
  ),

  /** Refuses a selection or params that no run could use. A broken model is no reason to refuse a schedule. */
  'schedules/check': procedure(
    z.strictObject({
      pipeline: z.string(),
      select: z.array(z.string()).optional(),
      params: z.record(z.string(), z.unknown()),
    }),
    async (request, { app }) => {
      await prepareRun(app.lakehouse(), request).catch((error: unknown) => {
        if (toFailure(error).code === 'usage') throw error;
      });
    },
  ),

  'schedules/preview': procedure(
    z.strictObject({ cron: z.string().max(1000), timezone: z.string().max(100) }),
    async (input) => {
      const cron = new Cron(input.cron, new TimeZone(input.timezone));
      return { words: await cronInWords(cron), next: nextSlots(cron, Date.now(), PREVIEWED_SLOTS) };
    },
  ),
};
