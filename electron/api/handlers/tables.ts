import { z } from 'zod';
import { listTables } from '../../engine/query/list-tables.ts';
import { procedure } from '../procedure.ts';

export const tableProcedures = {
  'tables/list': procedure(z.strictObject({}), (_, { app }) => listTables(app.lakehouse().lake)),
};
