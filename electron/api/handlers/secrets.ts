import { z } from 'zod';
import { environmentValue } from '../../engine/secrets.ts';
import { SETTINGS_FILE } from '../../engine/workspace/settings.ts';
import { listFiles, readTextFile } from '../../engine/workspace/text-file.ts';
import { procedure } from '../procedure.ts';

const MAX_VALUE_LENGTH = 16_384;

const secretName = z
  .string()
  .max(128)
  .regex(/^[A-Za-z_]\w*$/, 'Use letters, digits and _, as in the name of an environment variable.');

// No method returns a value, whole or in part.
export const secretProcedures = {
  'secrets/list': procedure(z.strictObject({}), async (_, { app }) => {
    const stored = new Map(
      app
        .secretStore()
        .list()
        .map(({ name, readable }) => [name, readable]),
    );
    const used = await variablesUsed(app.lakehouse().root);
    const sourceOf = (name: string) => {
      if (environmentValue(name) !== undefined) return 'environment' as const;
      if (!stored.has(name)) return 'unset' as const;
      return stored.get(name) ? ('keychain' as const) : ('unreadable' as const);
    };
    const names = [...new Set([...stored.keys(), ...used.keys()])].toSorted();
    return {
      keychain: (await app.host?.keychain.protection()) ?? ('none' as const),
      secrets: names.map((name) => ({
        name,
        source: sourceOf(name),
        stored: stored.has(name),
        usedIn: [...(used.get(name) ?? [])],
      })),
    };
  }),

  'secrets/set': procedure(
    z.strictObject({ name: secretName, value: z.string().min(1, 'Enter a value.').max(MAX_VALUE_LENGTH) }),
    ({ name, value }, { app }) => app.secretStore().set(name, value),
  ),

  'secrets/delete': procedure(z.strictObject({ name: secretName }), ({ name }, { app }) =>
    app.secretStore().delete(name),
  ),
};

/** For each name that tarn.yml or a pipeline passes to `env_var`, the files that do. */
async function variablesUsed(root: string): Promise<Map<string, Set<string>>> {
  const used = new Map<string, Set<string>>();
  for (const file of [SETTINGS_FILE, ...(await listFiles(root, 'pipelines'))]) {
    if (!/\.(sql|ya?ml)$/i.test(file)) continue;
    // The Pipelines screen reports a file that cannot be read.
    const { text } = await readTextFile(root, file).catch(() => ({ text: '' }));
    for (const [, name] of text.matchAll(/\benv_var\s*\(\s*['"]([A-Za-z_]\w*)['"]/g)) {
      if (name) used.set(name, (used.get(name) ?? new Set<string>()).add(file));
    }
  }
  return used;
}
