import { z } from 'zod';
import { latestMessages } from '../../engine/run/source/stream-messages.ts';
import { listStreams, switchStreams } from '../../engine/schedule/streams/streams.ts';
import { parseTableName } from '../../engine/table-name.ts';
import { procedure } from '../procedure.ts';

const MESSAGES_SHOWN = 10;

export const streamProcedures = {
  'streams/list': procedure(z.strictObject({}), (_, { app }) =>
    listStreams(app.lakehouse(), app.switches(), Date.now()),
  ),

  'streams/switch': procedure(
    z.strictObject({ pipeline: z.string(), source: z.string().optional(), on: z.boolean() }),
    (choice, { app }) => switchStreams(app.lakehouse(), app.switches(), choice, Date.now()),
  ),

  'streams/messages': procedure(z.strictObject({ source: z.string() }), ({ source }, { app, signal }) =>
    latestMessages(app.lakehouse(), parseTableName(source), MESSAGES_SHOWN, signal),
  ),
};
