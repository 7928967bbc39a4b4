import { posix } from 'node:path';
import { z } from 'zod';
import { isValidName, NAME_RULE } from '../table-name.ts';
import { paramValueSchema } from './params.ts';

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

type Targets = z.infer<z.ZodObject<typeof targetsShape>>;

export function declaredLake({ targets, default_target }: Targets, name: string): string {
  return targets?.[name]?.lake ?? (name === default_target ? DEFAULT_LAKE : `lakes/${name}`);
}

/** No two targets may share a lake, or keep one inside another, on any file system. */
export function checkTargets(settings: Targets, context: z.RefinementCtx): void {
  const names = Object.keys(settings.targets ?? {});
  const refuse = (path: string[], message: string) => context.addIssue({ code: 'custom', path, message });
  if (settings.default_target !== undefined && !names.includes(settings.default_target)) {
    refuse(['default_target'], `There is no target "${settings.default_target}".\nDeclare it under targets.`);
  }
  const taken = new Map(settings.default_target ? [] : [[`${DEFAULT_LAKE}/`, 'runs without a target']]);
  for (const name of names) {
    const folder = `${declaredLake(settings, name).toLowerCase()}/`;
    const [, owner] =
      [...taken].find(([other]) => other.startsWith(folder) || folder.startsWith(other)) ?? [];
    if (owner)
      refuse(
        ['targets', name, 'lake'],
        `This lake overlaps that of ${owner}.\nGive each target its own folder, or make this one the default_target.`,
      );
    taken.set(folder, name);
  }
}
