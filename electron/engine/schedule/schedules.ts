import type { Cron } from '../cron.ts';
import { TarnError, toFailure, type Problem } from '../errors.ts';
import { suggest } from '../suggest.ts';
import { ON_FILE } from '../workspace/on-file.ts';
import type { Orchestration, Schedule } from '../workspace/orchestration.ts';
import { readPipelineFile } from '../workspace/pipeline-file.ts';
import { CronTrigger } from './cron/cron-trigger.ts';
import { pipelineNames, readManifest } from './manifest.ts';
import type { Switches } from './switches.ts';

export interface Slot {
  /** The instant, in ISO form. */
  time: string;
  /** What the clocks of the schedule's zone show then. */
  local: string;
}

export interface ScheduleState extends Schedule {
  pipeline: string;
  words: string;
  on: boolean;
  /** A slot has passed, and its run has not started yet. */
  due: boolean;
  next?: Slot;
}

export async function cronInWords({ fields, isQuartz, text }: Cron): Promise<string> {
  const { default: cronstrue } = await import('cronstrue');
  const options = { use24HourTimeFormat: true, dayOfWeekStartIndexZero: !isQuartz };
  try {
    return cronstrue.toString(fields.join(' '), options).replace(/^At ([\d:]+)$/, 'Every day at $1');
  } catch {
    return text;
  }
}

export function nextSlots(cron: Cron, now: number, count: number): Slot[] {
  const slots = cron.slots(now, Infinity, count);
  return slots.map((slot) => ({ time: new Date(slot).toISOString(), local: cron.zone.timeAt(slot) }));
}

/** Every schedule of the workspace, and the faults of any `pipeline.yml` that may hide more. */
export async function listSchedules(root: string, switches: Switches, now: number) {
  const schedules: ScheduleState[] = [];
  const problems: Problem[] = [];
  for (const pipeline of await pipelineNames(root)) {
    const declared = await orchestrationOf(root, pipeline).catch((error: unknown) => {
      problems.push(toFailure(error));
      return { schedules: [] };
    });
    for (const schedule of declared.schedules) {
      const trigger = new CronTrigger(root, pipeline, schedule);
      const state = await switches.read(pipeline, schedule.name);
      const pending = state?.rule === trigger.rule ? await trigger.pending(state.since) : undefined;
      schedules.push({
        ...schedule,
        pipeline,
        words: await cronInWords(trigger.cron),
        on: state !== undefined,
        due: (pending ?? Infinity) <= now,
        next: nextSlots(trigger.cron, now, 1)[0],
      });
    }
  }
  return { schedules, problems };
}

/** Switches one schedule or file trigger, or all of a pipeline's. One that is on already keeps what it is owed. */
export async function switchSchedules(
  root: string,
  switches: Switches,
  { pipeline, name, on }: { pipeline: string; name?: string; on: boolean },
  now: number,
): Promise<void> {
  const pipelines = await pipelineNames(root);
  if (!pipelines.includes(pipeline)) {
    throw new TarnError('usage', `There is no pipeline "${pipeline}".`, {
      hint: suggest(pipeline, pipelines),
    });
  }
  const { schedules: declared, onFile } = await orchestrationOf(root, pipeline);
  const isFileTriggerChosen = onFile !== undefined && (name ?? ON_FILE) === ON_FILE;
  const chosen = declared.filter((schedule) => name === undefined || schedule.name === name);
  if (chosen.length === 0 && !isFileTriggerChosen) {
    const names = [...(onFile ? [ON_FILE] : []), ...declared.map((schedule) => schedule.name)];
    throw new TarnError('usage', `The pipeline ${pipeline} has no schedule${name ? ` "${name}"` : ''}.`, {
      hint:
        names.length > 0 ? `It has: ${names.join(', ')}.` : 'Add one under schedules: in its pipeline.yml.',
    });
  }
  if (isFileTriggerChosen) await switches.switchFileTrigger(pipeline, on);
  for (const schedule of chosen) {
    if (!on) await switches.turnOff(pipeline, schedule.name);
    else if (!(await switches.read(pipeline, schedule.name))) {
      const { rule } = new CronTrigger(root, pipeline, schedule);
      await switches.turnOn(pipeline, schedule.name, { since: now, rule });
    }
  }
}

async function orchestrationOf(root: string, pipeline: string): Promise<Orchestration> {
  const manifest = await readManifest(root, pipeline);
  return (manifest && readPipelineFile(manifest).orchestration) ?? { schedules: [] };
}
