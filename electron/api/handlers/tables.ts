import { z } from 'zod';
import { listTables, surveyTables } from '../../engine/query/list-tables.ts';
import { procedure } from '../procedure.ts';

export const tableProcedures = {
  'tables/list': procedure(z.strictObject({}), (_, { app }) => listTables(app.lakehouse().lake)),
  'tables/unreadable': procedure(
    z.strictObject({}),
    async (_, { app }) => (await surveyTables(app.lakehouse().lake)).unreadable,
  ),
};
