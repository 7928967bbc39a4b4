import { posix } from 'node:path';
import { z } from 'zod';
import { isValidName, NAME_RULE } from '../table-name.ts';
import { paramValueSchema } from './params.ts';
import { sparkSchema } from './spark-settings.ts';
import { storageSchema, type StorageSettings } from './storage-settings.ts';

export const DEFAULT_LAKE = 'lake';

const lakeSchema = z
  .string()
  .transform((path) => posix.normalize(path.replaceAll('\\', '/')).replace(/\/$/, ''))
  .refine(
    (path) => !/^(\/|\.|\w:|$|(pipelines|queries|inbox)(\/|$))/i.test(path),
    'A lake needs a folder of its own inside the workspace.',
  );

const targetSchema = z.strictObject({
  params: z
    .record(z.string(), paramValueSchema)
    .optional()
    .describe("Values that replace the defaults of pipelines' params."),
  lake: lakeSchema
    .optional()
    .describe(
      'The folder of its tables. Default: lake for the default target, and lakes/<name> for any other.',
    ),
  storage: storageSchema.optional().describe('Its own place in S3, and what differs about reaching it.'),
  spark: sparkSchema.optional().describe('What differs about its Spark cluster.'),
});

export const targetsShape = {
  targets: z
    .record(
      z.string().refine(isValidName, `This cannot name a target.\n${NAME_RULE}`),
      targetSchema.nullable(),
    )
    .optional()
    .describe('Environments such as dev and prod, each with its own params and tables.'),
  default_target: z.string().optional().describe('The target when --target is not given.'),
};

type Targets = z.infer<z.ZodObject<typeof targetsShape>> & { storage?: StorageSettings };

export function declaredLake({ targets, default_target }: Targets, name: string): string {
  return targets?.[name]?.lake ?? (name === default_target ? DEFAULT_LAKE : `lakes/${name}`);
}

/** Every target inherits how to reach S3. Only the default one inherits where the lake is. */
export function declaredStorage(settings: Targets, name: string): StorageSettings {
  const { location, layers, ...access } = settings.storage ?? {};
  const { lake, storage } = settings.targets?.[name] ?? {};
  const inherits = name === settings.default_target && !lake && !storage?.location;
  return { ...access, ...(inherits && { location, layers }), ...storage };
}

/** Where a lake has tables, each ending in a slash. One bucket name at two endpoints is two places. */
function placesOf(folder: string, { location, layers = {}, endpoint = '' }: StorageSettings): string[] {
  const server = endpoint.replace(/\/+$/, '');
  return [
    location ? `${server} ${location}/` : `${folder.toLowerCase()}/`,
    ...Object.entries(layers).map(([schema, address]) => `${server} ${address}/${schema}/`),
  ];
}

/** No two targets may share a lake, or keep one inside another, on any file system. */
export function checkTargets(settings: Targets, context: z.RefinementCtx): void {
  const names = Object.keys(settings.targets ?? {});
  const refuse = (path: string[], message: string) => context.addIssue({ code: 'custom', path, message });
  if (settings.default_target !== undefined && !names.includes(settings.default_target)) {
    refuse(['default_target'], `There is no target "${settings.default_target}".\nDeclare it under targets.`);
  }
  const untargeted = settings.default_target ? [] : placesOf(DEFAULT_LAKE, settings.storage ?? {});
  const taken = new Map(untargeted.map((place) => [place, 'runs without a target']));
  for (const name of names) {
    const { lake, storage } = settings.targets?.[name] ?? {};
    if (lake && storage?.location) {
      refuse(['targets', name, 'lake'], 'This target also has a storage location.\nKeep one of the two.');
    }
    const places = placesOf(declaredLake(settings, name), declaredStorage(settings, name));
    const [, owner] =
      [...taken].find(([other]) =>
        places.some((place) => other.startsWith(place) || place.startsWith(other)),
      ) ?? [];
    if (owner)
      refuse(
        ['targets', name, storage ? 'storage' : 'lake'],
        `This lake overlaps that of ${owner}.\nGive each target its own folder, or make this one the default_target.`,
      );
    for (const place of places) taken.set(place, name);
  }
}
