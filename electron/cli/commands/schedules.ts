import { Argument, type Command } from 'commander';
import { TarnError } from '../../engine/errors.ts';
import type { FileTriggerState } from '../../engine/schedule/files/list-file-triggers.ts';
import type { ScheduleState } from '../../engine/schedule/schedules.ts';
import type { Switches } from '../../engine/schedule/switches.ts';
import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';
import { userSwitches, withLakehouse } from '../context.ts';
import { printTable } from '../output/table.ts';
import { printJson, printProblem } from '../output/terminal.ts';
import { plural } from '../output/units.ts';

type TriggerState = ScheduleState | FileTriggerState;

export const HOW_TO_SWITCH =
  'Switch one on with "tarn schedules on PIPELINE [NAME]", and pause it with "off".';

export function register(program: Command): void {
  program
    .command('schedules')
    .description('list the schedules and file triggers, or switch them on or off')
    .addArgument(new Argument('[switch]').choices(['on', 'off']))
    .argument('[pipeline]', 'the pipeline whose schedules to switch')
    .argument('[name]', 'one of its schedules, or on_file (default: all of them)')
    .option('--json', 'print as JSON')
    .action(
      (
        state: string | undefined,
        pipeline: string | undefined,
        name: string | undefined,
        { json }: { json?: boolean },
        command: Command,
      ) =>
        withLakehouse(command, async (lakehouse) => {
          const { root, target } = lakehouse;
          const { switchSchedules } = await import('../../engine/schedule/schedules.ts');
          const switches = await userSwitches(root, target.name);
          if (state) {
            if (!pipeline)
              throw new TarnError('usage', `Name the pipeline: tarn schedules ${state} PIPELINE [NAME].`);
            await switchSchedules(root, switches, { pipeline, name, on: state === 'on' }, Date.now());
          }
          const schedules = await listTriggers(lakehouse, switches);
          if (json) return printJson(schedules);
          printSchedules(schedules);
          if (schedules.some(({ on }) => on))
            console.error('They run while the workbench or "tarn daemon" is open.');
          else if (schedules.length > 0) console.error(HOW_TO_SWITCH);
        }),
    );
}

/** The schedules and then the file triggers, with a warning for each fault and each unrouted file. */
export async function listTriggers(lakehouse: Lakehouse, switches: Switches): Promise<TriggerState[]> {
  const { listSchedules } = await import('../../engine/schedule/schedules.ts');
  const { listFileTriggers } = await import('../../engine/schedule/files/list-file-triggers.ts');
  const { schedules, problems } = await listSchedules(lakehouse.root, switches, Date.now());
  const fileTriggers = await listFileTriggers(lakehouse, switches);
  const unrouted = fileTriggers.flatMap((trigger) => trigger.unrouted.problems);
  for (const problem of [...problems, ...unrouted]) printProblem('warning', problem);
  return [...schedules, ...fileTriggers];
}

export function printSchedules(schedules: readonly TriggerState[]): void {
  if (schedules.length === 0)
    return console.error('There are no schedules. Add one under schedules: in a pipeline.yml.');
  printTable(
    ['Pipeline', 'Schedule', 'State', 'When', 'Zone', 'Tables', 'Next run'],
    schedules.map((each) => [each.pipeline, each.name, each.on ? 'on' : 'off', ...describe(each)]),
  );
}

function describe(trigger: TriggerState): string[] {
  if ('waiting' in trigger) {
    const { count } = trigger.waiting;
    return ['When a file lands', '', 'those it feeds', count > 0 ? `${plural(count, 'file')} waiting` : ''];
  }
  const { on, due, words, timezone, select, next } = trigger;
  return [words, timezone, select?.join(' ') ?? 'all', due ? 'due' : on ? (next?.local ?? 'never') : ''];
}
