import { z } from 'zod';
import { listTables, surveyTables } from '../../engine/query/list-tables.ts';
import { attachTable, detachTable } from '../../engine/workspace/attach.ts';
import { procedure } from '../procedure.ts';

export const tableProcedures = {
  'tables/list': procedure(z.strictObject({}), (_, { app }) => listTables(app.lakehouse().lake)),
  'tables/unreadable': procedure(
    z.strictObject({}),
    async (_, { app }) => (await surveyTables(app.lakehouse().lake)).unreadable,
  ),
  'tables/attach': procedure(
    z.strictObject({ name: z.string(), location: z.string() }),
    ({ name, location }, { app }) => attachTable(app.lakehouse(), name, location),
  ),
  'tables/detach': procedure(z.strictObject({ name: z.string() }), ({ name }, { app }) =>
    detachTable(app.lakehouse(), name),
  ),
};
