import { z } from 'zod';
import { TarnError } from '../errors.ts';
import { externalSettings } from '../lake/external/attachments.ts';
import { connectionSettings } from '../sources/kafka/kafka-config.ts';
import { isDbtProject } from './dbt/project-file.ts';
import { sparkSchema } from './spark-settings.ts';
import { storageSchema } from './storage-settings.ts';
import { workspaceRetentionSchema } from './retention.ts';
import { checkTargets, targetsShape } from './targets.ts';
import { readTextFile } from './text-file.ts';
import { YamlFile } from './yaml-file.ts';

export const SETTINGS_FILE = 'tarn.yml';
export const FORMAT_VERSION = 1;

const limitsSchema = z.strictObject({
  memory: z
    .string()
    .regex(/^\d+(\.\d+)?\s*[KMGT]i?B$/i, 'Expected a size such as 4GB.')
    .optional()
    .describe('Memory for queries, such as 4GB. Larger work spills to disk.'),
  threads: z.int().min(1).max(1024).optional().describe('Processor threads for queries.'),
  parallel_steps: z.int().min(1).max(16).optional().describe('How many steps of a run work at once.'),
});

export const settingsSchema = z.strictObject({
  version: z.int().min(1).default(FORMAT_VERSION).describe('The workspace format.'),
  storage: storageSchema.optional().describe('Where the tables are kept, and how to reach S3.'),
  spark: sparkSchema.optional().describe('The cluster for steps that run on Spark.'),
  limits: limitsSchema.default({}),
  connections: z
    .record(z.string(), connectionSettings)
    .default({})
    .describe('Kafka clusters, by name, for sources to share.'),
  iceberg: z.boolean().optional().describe('Whether tables are also published for Iceberg readers.'),
  external: externalSettings,
  retention: workspaceRetentionSchema.optional().describe('For the tables whose pipeline does not say.'),
  ...targetsShape,
});

export type Settings = z.infer<typeof settingsSchema>;

export async function loadSettings(root: string): Promise<Settings> {
  const { text } = await readTextFile(root, SETTINGS_FILE).catch(async (error: unknown) => {
    if (!(error instanceof TarnError) || error.code !== 'not-found') throw error;
    if (await isDbtProject(root)) return { text: '' };
    throw new TarnError('not-found', `${root} is not a Tarn workspace: it has no ${SETTINGS_FILE}.`, {
      hint: 'Choose the folder that holds that file or a dbt_project.yml, or create a workspace ("tarn init DIR").',
    });
  });
  return parseSettings(text);
}

export function parseSettings(text: string): Settings {
  const yaml = new YamlFile(SETTINGS_FILE, text);
  // The version comes first, because a later format's keys would otherwise be reported as typing mistakes.
  const { version } = yaml.parse(z.object({ version: settingsSchema.shape.version }));
  if (version > FORMAT_VERSION) {
    throw new TarnError(
      'unsupported',
      `This workspace has format ${version}; this Tarn reads up to ${FORMAT_VERSION}.`,
      {
        ...yaml.placeOf(['version']),
        hint: 'Update Tarn.',
      },
    );
  }
  return yaml.parse(settingsSchema.superRefine(checkTargets));
}
