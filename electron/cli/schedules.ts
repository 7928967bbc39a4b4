import { Argument, type Command } from 'commander';
import { TarnError } from '../engine/errors.ts';
import type { ScheduleState } from '../engine/schedule/schedules.ts';
import { withLakehouse } from './context.ts';
import { printTable } from './output/table.ts';
import { printJson, printProblem } from './output/terminal.ts';

export const HOW_TO_SWITCH =
  'Switch one on with "tarn schedules on PIPELINE [NAME]", and pause it with "off".';

export function register(program: Command): void {
  program
    .command('schedules')
    .description('list the schedules, or switch them on or off')
    .addArgument(new Argument('[switch]').choices(['on', 'off']))
    .argument('[pipeline]', 'the pipeline whose schedules to switch')
    .argument('[name]', 'one of its schedules (default: all of them)')
    .option('--json', 'print as JSON')
    .action(
      (
        state: string | undefined,
        pipeline: string | undefined,
        name: string | undefined,
        { json }: { json?: boolean },
        command: Command,
      ) =>
        withLakehouse(command, async ({ root }) => {
          const { listSchedules, switchSchedules } = await import('../engine/schedule/schedules.ts');
          const switches = await userSwitches(root);
          if (state) {
            if (!pipeline)
              throw new TarnError('usage', `Name the pipeline: tarn schedules ${state} PIPELINE [NAME].`);
            await switchSchedules(root, switches, { pipeline, name, on: state === 'on' }, Date.now());
          }
          const { schedules, problems } = await listSchedules(root, switches, Date.now());
          for (const problem of problems) printProblem('warning', problem);
          if (json) return printJson(schedules);
          printSchedules(schedules);
          if (schedules.some(({ on }) => on))
            console.error('They run while the workbench or "tarn daemon" is open.');
          else if (schedules.length > 0) console.error(HOW_TO_SWITCH);
        }),
    );
}

export async function userSwitches(root: string) {
  const { userFolders } = await import('../api/user-folders.ts');
  const { Switches } = await import('../engine/schedule/switches.ts');
  const { activeTarget } = await import('../engine/workspace/active-target.ts');
  return new Switches(root, userFolders().config, (await activeTarget(root)).name);
}

export function printSchedules(schedules: readonly ScheduleState[]): void {
  if (schedules.length === 0)
    return console.error('There are no schedules. Add one under schedules: in a pipeline.yml.');
  printTable(
    ['Pipeline', 'Schedule', 'State', 'When', 'Zone', 'Tables', 'Next run'],
    schedules.map(({ pipeline, name, on, due, words, timezone, select, next }) => [
      pipeline,
      name,
      on ? 'on' : 'off',
      words,
      timezone,
      select?.join(' ') ?? 'all',
      due ? 'due' : on ? (next?.local ?? 'never') : '',
    ]),
  );
}
