import { join } from 'node:path';
import { z } from 'zod';
import { TarnError } from '../../errors.ts';
import { suggest } from '../../suggest.ts';
import { paramsSchema, resolveParams, toParams } from '../../workspace/params.ts';
import type { Pipeline } from '../../workspace/pipeline.ts';
import { listEntries, readTextFile, type TextFile } from '../../workspace/text-file.ts';
import { parseYaml } from '../../workspace/yaml-file.ts';

export const GENERATORS = 'generators';

const whole = (min: number, max: number) => {
  const error = `Give a whole number from ${min} to ${max}.`;
  return z.int(error).min(min, error).max(max, error);
};
const SHARE_RULE = 'Give a share from 0 to 1, such as 0.05.';
const share = z.number(SHARE_RULE).min(0, SHARE_RULE).max(1, SHARE_RULE);

const settingsSchema = z.strictObject({
  seed: whole(0, 2 ** 32 - 1).default(1),
  start: z.iso
    .date('Give a date as YYYY-MM-DD.')
    .regex(/^(19[7-9]|2)/, 'Give a date from 1970 to 2999.')
    .default('2025-01-01'),
  days: whole(1, 3660).default(1),
  volume: whole(1, 5_000_000).default(100),
  duplicates: share.default(0),
  late: share.default(0),
  invalid: share.default(0),
});

const fileSchema = z.strictObject({
  description: z.string().optional(),
  key: z.string().optional().describe('The column that keys a message.'),
  sample: z.boolean().default(false).describe('Whether a new workspace gets its output as sample data.'),
  defaults: settingsSchema.prefault({}),
  params: paramsSchema.default({}),
});

export type Settings = z.infer<typeof settingsSchema>;

/** `generators/<name>.sql`, a SELECT of events, with what `<name>.yml` declares about it. */
export interface Generator {
  pipeline: Pipeline;
  name: string;
  template: TextFile;
  key: string | undefined;
  isSample: boolean;
  start: string;
  days: number;
  /** What the template reads with `var`. */
  values: Record<string, unknown> & Omit<Settings, 'start' | 'days'>;
}

export interface Overrides {
  settings?: Partial<Settings>;
  params?: Record<string, unknown>;
}

export async function generatorNames(root: string, { directory }: Pipeline): Promise<string[]> {
  const entries = await listEntries(join(root, directory, GENERATORS));
  return entries.filter(({ name }) => name.endsWith('.sql')).map(({ name }) => name.slice(0, -'.sql'.length));
}

export async function loadGenerator(
  root: string,
  pipeline: Pipeline,
  name: string,
  { settings = {}, params = {} }: Overrides = {},
): Promise<Generator> {
  const path = `${pipeline.directory}/${GENERATORS}/${name}`;
  const yaml = await readTextFile(root, `${path}.yml`).catch((error: unknown) => {
    if (error instanceof TarnError && error.code === 'not-found') return { text: '' };
    throw error;
  });
  const declared = parseYaml(`${path}.yml`, yaml.text, fileSchema);

  const chosen = settingsSchema.safeParse({ ...declared.defaults, ...settings });
  if (!chosen.success) {
    const [issue] = chosen.error.issues;
    throw new TarnError('usage', `The value of ${issue?.path.join('.')} cannot be used.`, {
      hint: issue?.message,
    });
  }
  const known = Object.keys(declared.params);
  const stray = Object.keys(params).find((param) => !known.includes(param));
  if (stray !== undefined) {
    throw new TarnError('usage', `The generator ${name} has no param "${stray}".`, {
      hint: stray in chosen.data ? `Use --${stray}.` : (suggest(stray, known) ?? `See ${path}.yml.`),
    });
  }
  const { start, days, ...common } = chosen.data;
  return {
    pipeline,
    name,
    template: await readTextFile(root, `${path}.sql`),
    key: declared.key,
    isSample: declared.sample,
    start,
    days,
    values: { ...Object.fromEntries(resolveParams(toParams(declared.params), params)), ...common },
  };
}

/** The one generator that a pipeline's name and its own pick out. Either may be left out. */
export async function findGenerator(
  root: string,
  pipelines: readonly Pipeline[],
  wanted: { pipeline?: string; generator?: string },
  overrides?: Overrides,
): Promise<Generator> {
  const all: { pipeline: Pipeline; name: string }[] = [];
  for (const pipeline of pipelines) {
    for (const name of await generatorNames(root, pipeline)) all.push({ pipeline, name });
  }
  const [found, another] = all.filter(
    ({ pipeline, name }) =>
      (wanted.pipeline ?? pipeline.name) === pipeline.name && (wanted.generator ?? name) === name,
  );
  if (found && !another) return loadGenerator(root, found.pipeline, found.name, overrides);
  const choices = all.map(({ pipeline, name }) => `"${pipeline.name} --generator ${name}"`);
  throw new TarnError('usage', found ? 'There are several generators.' : 'There is no such generator.', {
    hint: choices.length
      ? `Choose ${choices.join(' or ')}.`
      : `A generator is a SELECT in pipelines/<name>/${GENERATORS}/.`,
  });
}
