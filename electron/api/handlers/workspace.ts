import { join } from 'node:path';
import { z } from 'zod';
import { createWorkspace, type WorkspaceOptions } from '../../engine/run/sample/create-workspace.ts';
import { clearSample } from '../../engine/run/sample/sample.ts';
import { stopGeneratedStreams } from '../../engine/schedule/streams/streams.ts';
import { Switches } from '../../engine/schedule/switches.ts';
import { isWorkspace, type App } from '../app.ts';
import { procedure } from '../procedure.ts';
import { serial } from '../serial.ts';
import { resolveTypedPath } from '../user-folders.ts';

const folder = z
  .string()
  .regex(/\S/, 'Name a folder.')
  .refine((path) => !path.includes('\0'), 'A path cannot hold a NUL character.')
  .transform(resolveTypedPath);

// A double click must not have two calls copy files into one folder.
const inTurn = serial();

async function make(app: App, root: string, options: WorkspaceOptions): Promise<void> {
  await createWorkspace(root, options);
  await new Switches(root, app.folders.config).noteMade(Date.now());
}

export const workspaceProcedures = {
  'workspace/open': procedure(z.strictObject({ root: folder }), ({ root }, { app }) =>
    app.openWorkspace(root),
  ),

  'workspace/create': procedure(
    z.strictObject({ root: folder, templates: z.array(z.string()).optional(), sample: z.boolean() }),
    async ({ root, ...options }, { app }) => {
      await inTurn(() => make(app, root, options));
      await app.openWorkspace(root);
    },
  ),

  'workspace/open-sample': procedure(z.strictObject({}), async (_, { app }) => {
    const root = join(app.folders.workspaces, 'sample');
    await inTurn(async () => {
      if (!(await isWorkspace(root))) await make(app, root, { sample: true });
    });
    await app.openWorkspace(root);
  }),

  'workspace/clear-sample': procedure(z.strictObject({}), async (_, { app }) => {
    app.runs().requireIdle('clear the sample data');
    await stopGeneratedStreams(app.lakehouse(), app.switches());
    await clearSample(app.lakehouse());
    app.emit({ type: 'workspace-changed' });
  }),

  'workspace/switch-target': procedure(
    z.strictObject({ name: z.string().min(1).nullable() }),
    ({ name }, { app }) => app.switchTarget(name),
  ),

  'workspace/close': procedure(z.strictObject({}), (_, { app }) => app.closeWorkspace()),
};
