import { z } from 'zod';
import { Database } from '../../engine/compute/database.ts';
import { TarnError } from '../../engine/errors.ts';
import { readWorkspaceFile, writeWorkspaceFile } from '../../engine/workspace/edit/files.ts';
import { editYaml } from '../../engine/workspace/edit/yaml.ts';
import { loadSettings, SETTINGS_FILE, settingsSchema } from '../../engine/workspace/settings.ts';
import { parseYaml } from '../../engine/workspace/yaml-file.ts';
import { procedure } from '../procedure.ts';
import { secretProcedures } from './secrets.ts';

const MIN_MEMORY_BYTES = 100e6;

const limitsSchema = settingsSchema.shape.limits.unwrap();

export const settingsProcedures = {
  ...secretProcedures,

  'settings/limits': procedure(z.strictObject({}), async (_, { app, signal }) => {
    const { root, database } = app.lakehouse();
    // So that the answer does not race the event which prompted the question. If the limits cannot be
    // applied, the answer shows what is in effect instead.
    await app.refreshLimits().catch(() => {});
    const [inEffect] = await database.withSession(
      (session) =>
        session.rows<{ memory: string; threads: number }>(
          "SELECT memory_limit AS memory, current_setting('threads')::INT AS threads FROM pragma_database_size() LIMIT 1",
        ),
      signal,
    );
    return { limits: (await loadSettings(root)).limits, inEffect };
  }),

  /** A limit that is left out goes back to its default. */
  'settings/set-limits': procedure(limitsSchema, async (limits, { app }) => {
    const { root } = app.lakehouse();
    if (limits.memory) await requireUsableMemory(limits.memory);
    const { text, hash } = await readSettingsFile(root);
    const before = parseYaml(SETTINGS_FILE, text, settingsSchema).limits;
    const changed = limitsSchema.keyof().options.filter((key) => limits[key] !== before[key]);
    if (changed.length === 0) return;
    const edited = editYaml(
      text,
      changed.map((key) => ({ path: ['limits', key], value: limits[key] })),
    );
    parseYaml(SETTINGS_FILE, edited, settingsSchema);
    await writeWorkspaceFile(root, SETTINGS_FILE, edited, hash);
    await app.refreshLimits();
  }),
};

/** A limit that DuckDB cannot start under would keep the workspace, and so this form, from opening again. */
async function requireUsableMemory(memory: string): Promise<void> {
  const power =
    'KMGT'.indexOf(
      memory
        .replace(/[\d.\s]/g, '')
        .charAt(0)
        .toUpperCase(),
    ) + 1;
  const bytes = Number.parseFloat(memory) * 1000 ** power;
  if (bytes < MIN_MEMORY_BYTES) throw new TarnError('usage', 'Give queries at least 100MB of memory.');
  const trial = await Database.open({ memoryLimit: memory, threads: 1 }).catch((cause: unknown) => {
    throw new TarnError('usage', `DuckDB cannot work with ${memory} of memory.`, { cause });
  });
  trial.close();
}

export function readSettingsFile(root: string) {
  return readWorkspaceFile(root, SETTINGS_FILE).catch((error: unknown) => {
    // A dbt project needs no tarn.yml until it has something to say.
    if (error instanceof TarnError && error.code === 'not-found') return { text: '', hash: null };
    throw error;
  });
}
