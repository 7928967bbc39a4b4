import { z } from 'zod';
import { maintain } from '../../engine/run/maintain/maintain.ts';
import { procedure } from '../procedure.ts';

export const maintenanceProcedures = {
  'maintenance/preview': procedure(z.strictObject({}), (_, { app, signal }) =>
    maintain(app.lakehouse(), { dryRun: true }, { signal }),
  ),

  'maintenance/run': procedure(z.strictObject({ expire: z.boolean() }), ({ expire }, { app, signal }) =>
    maintain(app.lakehouse(), { expire }, { signal }),
  ),
};
