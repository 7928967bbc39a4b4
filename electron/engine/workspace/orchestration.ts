import { z } from 'zod';
import { Cron } from '../cron.ts';
import { durationSchema } from '../duration.ts';
import { ENGINES, type Engine } from '../engines.ts';
import { TarnError } from '../errors.ts';
import { isValidName, NAME_RULE } from '../table-name.ts';
import { TimeZone } from '../time-zone.ts';
import { resolveParams, type Param } from './params.ts';
import type { KeyPath } from './validate.ts';
import type { YamlFile } from './yaml-file.ts';
import { ON_FILE } from './on-file.ts';

/** The name of the one schedule that `schedule:` declares. */
const SHORTHAND_NAME = 'default';

const fileTriggerSchema = z.strictObject({
  settle: durationSchema.prefault('2s').describe('How long a file must stay unchanged before it is loaded.'),
});

const cronText = z.string().describe('Five fields, such as "0 6 * * *", or the six of Quartz.');

const scheduleMapping = z.strictObject({
  cron: cronText,
  timezone: z.string().default('UTC').describe('Such as Europe/Berlin.'),
  select: z
    .union([z.string(), z.array(z.string())])
    .optional()
    .describe('Run only these tables, as --select does.'),
  params: z
    .record(z.string(), z.unknown())
    .nullish()
    .describe('Values for its runs, instead of the defaults.'),
  engine: z.enum(ENGINES).optional().describe('Where its runs compute, as --engine says.'),
  maintain: z.boolean().optional().describe("Maintain the pipeline's tables, instead of running it."),
  expire: z
    .boolean()
    .optional()
    .describe('With maintain: also delete the rows that are past their retention.'),
  missed: z
    .enum(['run_once', 'skip', 'run_all'])
    .default('run_once')
    .describe('What to do about times that passed while the computer slept or Tarn was closed.'),
});

const scheduleSchema = z.union([cronText, scheduleMapping]);

/** The keys of `pipeline.yml` that say when it runs, and what happens when it fails. */
export const orchestrationShape = {
  schedule: scheduleSchema.nullish().describe('A single schedule, named "default".'),
  schedules: z
    .record(z.string().refine(isValidName, `This cannot name a schedule.\n${NAME_RULE}`), scheduleSchema)
    .nullish()
    .describe('When it runs by itself. Each is off until you switch it on.'),
  on_file: z
    .union([z.boolean(), fileTriggerSchema])
    .nullish()
    .describe("A file that lands in this pipeline's inbox runs the steps that it feeds."),
  retries: z
    .strictObject({ count: z.int().min(0).max(100), delay: durationSchema.prefault('1m') })
    .nullish()
    .describe('How often a failed step is tried again, in runs that start by themselves and in backfills.'),
  step_timeout: durationSchema
    .refine((ms) => ms > 0, 'A time limit must be above zero.')
    .nullish()
    .describe('How long one attempt at a step may take, such as 1h.'),
  on_failure: z
    .strictObject({ webhook: z.string().nullish().describe(`A URL, best given as "{{ env_var('NAME') }}".`) })
    .nullish()
    .describe('Whom to tell when a run fails.'),
};

export type MissedRule = z.output<typeof scheduleMapping>['missed'];

export interface Schedule {
  name: string;
  cron: string;
  timezone: string;
  select?: string[];
  params: Record<string, unknown>;
  engine?: Engine;
  missed: MissedRule;
  maintain?: boolean;
  expire?: boolean;
}

export interface Orchestration {
  schedules: Schedule[];
  onFile?: { settle: number };
  retries?: { count: number; delay: number };
  stepTimeout?: number;
  /** A template, which gives the URL. */
  webhook?: string;
}

type Written = z.output<z.ZodObject<typeof orchestrationShape>>;

export function toOrchestration(written: Written, params: readonly Param[], yaml: YamlFile): Orchestration {
  function at<T>(path: KeyPath, work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof TarnError)) throw error;
      throw new TarnError('invalid', error.message, { ...error.problem, ...yaml.placeOf(path) });
    }
  }

  function toSchedule(name: string, entry: z.output<typeof scheduleSchema>, path: KeyPath): Schedule {
    const { select, ...rest } = typeof entry === 'string' ? scheduleMapping.parse({ cron: entry }) : entry;
    const zone = at([...path, 'timezone'], () => new TimeZone(rest.timezone));
    at([...path, 'cron'], () => new Cron(rest.cron, zone));
    at([...path, 'params'], () => resolveParams(params, rest.params ?? {}));
    const misplaced = rest.maintain ? (select ?? rest.params ?? rest.engine) : rest.expire;
    if (misplaced) {
      const message = rest.maintain
        ? 'A schedule that maintains takes no select or params, and no engine.'
        : 'expire needs "maintain: true".';
      throw new TarnError('invalid', message, yaml.placeOf(path));
    }
    return { ...rest, name, params: rest.params ?? {}, select: select ? [select].flat() : undefined };
  }

  if (written.schedule && written.schedules?.[SHORTHAND_NAME]) {
    throw new TarnError('invalid', `Two schedules are named ${SHORTHAND_NAME}.`, {
      ...yaml.placeOf(['schedule']),
      hint: 'Move this one under schedules:, with a name of its own.',
    });
  }
  if (written.schedules?.[ON_FILE]) {
    throw new TarnError('invalid', `A schedule cannot be named ${ON_FILE}.`, {
      ...yaml.placeOf(['schedules', ON_FILE]),
      hint: `Rename it. To run when a file lands, write "${ON_FILE}: true" outside schedules:.`,
    });
  }
  return {
    onFile: written.on_file === true ? fileTriggerSchema.parse({}) : written.on_file || undefined,
    schedules: [
      ...(written.schedule ? [toSchedule(SHORTHAND_NAME, written.schedule, ['schedule'])] : []),
      ...Object.entries(written.schedules ?? {}).map(([name, entry]) =>
        toSchedule(name, entry, ['schedules', name]),
      ),
    ],
    retries: written.retries ?? undefined,
    stepTimeout: written.step_timeout ?? undefined,
    webhook: written.on_failure?.webhook ?? undefined,
  };
}
