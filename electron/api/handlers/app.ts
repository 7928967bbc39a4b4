import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { z } from 'zod';
import manifest from '../../../package.json' with { type: 'json' };
import { TarnError } from '../../engine/errors.ts';
import { listTemplates } from '../../engine/run/sample/create-workspace.ts';
import { sampledPipelines } from '../../engine/run/sample/sample.ts';
import { targetNames } from '../../engine/workspace/active-target.ts';
import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';
import { SETTINGS_FILE } from '../../engine/workspace/settings.ts';
import type { Host } from '../host.ts';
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
    return {
      version: manifest.version,
      shell: app.shell,
      workspace: app.root === undefined ? null : await describe(app.lakehouse()),
      running: app.running,
      recent: (await app.recentWorkspaces()).map(named),
      suggestedDirectory: unusedFolder(join(app.folders.workspaces, 'my-workspace')),
      templates: await listTemplates(),
    };
  }),

  'preferences/get': procedure(
    z.strictObject({}),
    async (_, { app }) => (await app.settings.read()).preferences,
  ),

  'preferences/set': procedure(preference, ({ key, value }, { app }) => {
    if (key === 'theme') app.host?.applyTheme(value);
    return app.settings.setPreference(key, value);
  }),

  'app/choose-folder': procedure(
    z.strictObject({ title: z.string().max(200) }),
    async ({ title }, { app }) => ({
      path: await requireHost(app.host).chooseFolder(title),
    }),
  ),

  'app/reveal-workspace': procedure(z.strictObject({}), (_, { app }) =>
    requireHost(app.host).reveal(join(app.lakehouse().root, SETTINGS_FILE)),
  ),
};

function requireHost(host: Host | undefined): Host {
  if (host) return host;
  throw new TarnError('unsupported', 'Only the desktop app can do this.');
}

async function describe({ root, target }: Lakehouse) {
  const [samplePipelines, targets] = await Promise.all([
    sampledPipelines(root),
    // A mistake in tarn.yml is reported by the screens, which need this answer to appear at all.
    targetNames(root).catch((): (string | null)[] => []),
  ]);
  return { ...named(root), samplePipelines, target: target.name ?? null, targets };
}

function named(root: string) {
  return { root, name: basename(root) || root };
}

function unusedFolder(wanted: string): string {
  let path = wanted;
  for (let count = 2; existsSync(path); count++) path = `${wanted}-${count}`;
  return path;
}
