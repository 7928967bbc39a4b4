import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { z } from 'zod';
import manifest from '../../../package.json' with { type: 'json' };
import { listTemplates } from '../../engine/run/create-workspace.ts';
import { sampledPipelines } from '../../engine/run/sample.ts';
import { procedure } from '../procedure.ts';

const MAX_PREFERENCE_LENGTH = 65_536;

const preference = z.strictObject({
  key: z.string().min(1).max(1024),
  value: z
    .json()
    .refine(
      (value) => JSON.stringify(value).length <= MAX_PREFERENCE_LENGTH,
      `A preference holds at most ${MAX_PREFERENCE_LENGTH} characters of JSON.`,
    ),
});

export const appProcedures = {
  'app/state': procedure(z.strictObject({}), async (_, { app }) => {
    const { root } = app;
    return {
      version: manifest.version,
      shell: app.shell,
      workspace: root ? { ...named(root), samplePipelines: await sampledPipelines(root) } : null,
      recent: (await app.recentWorkspaces()).map(named),
      suggestedDirectory: unusedFolder(join(app.folders.workspaces, 'my-workspace')),
      templates: await listTemplates(),
    };
  }),

  'preferences/get': procedure(
    z.strictObject({}),
    async (_, { app }) => (await app.settings.read()).preferences,
  ),

  'preferences/set': procedure(preference, ({ key, value }, { app }) =>
    app.settings.setPreference(key, value),
  ),
};

function named(root: string) {
  return { root, name: basename(root) || root };
}

function unusedFolder(wanted: string): string {
  let path = wanted;
  for (let count = 2; existsSync(path); count++) path = `${wanted}-${count}`;
  return path;
}
