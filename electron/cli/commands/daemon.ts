import type { Command } from 'commander';
import type { RunEvent } from '../../engine/run/record/run-record.ts';
import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';
import { userSwitches, workspaceOption } from '../context.ts';
import { retryLines, runProblems, runSummary, stepLines, triggerText } from '../output/run-display.ts';
import { printProblem } from '../output/terminal.ts';
import { utcTime } from '../output/units.ts';
import { HOW_TO_SWITCH, listTriggers, printSchedules } from './schedules.ts';
import { onStopSignal } from '../stop-signal.ts';
import { HOW_TO_START, printStreams } from './streams.ts';

export function register(program: Command): void {
  program
    .command('daemon')
    .description('run the schedules, file triggers and streams that are switched on, without a window')
    .action(async (_: unknown, command: Command) => {
      const { openLakehouse } = await import('../../engine/workspace/lakehouse.ts');
      const lakehouse = await openLakehouse(workspaceOption(command) ?? '.');
      await keepSchedules(lakehouse).finally(() => lakehouse.close());
    });
}

/** Resolves once a signal has stopped it. */
async function keepSchedules(lakehouse: Lakehouse): Promise<void> {
  const { root } = lakehouse;
  const [{ runPipelines }, { Scheduler }, { listStreams }, switches] = await Promise.all([
    import('../../engine/run/run.ts'),
    import('../../engine/schedule/scheduler.ts'),
    import('../../engine/schedule/streams/streams.ts'),
    userSwitches(root, lakehouse.target.name),
  ]);
  const stopped = new Promise<void>(onStopSignal);
  const schedules = await listTriggers(lakehouse, switches);
  const { streams } = await listStreams(lakehouse, switches, Date.now());
  const started = streams.filter(({ state }) => state !== 'stopped').length;
  printSchedules(schedules);
  const on = schedules.filter((schedule) => schedule.on).length;
  console.error(
    on + started === 0
      ? 'No schedule is on, so nothing will run yet.'
      : `Schedules on: ${on} of ${schedules.length}.`,
  );
  if (on < schedules.length) console.error(HOW_TO_SWITCH);
  if (streams.length > 0) printStreams(streams);
  if (started < streams.length) console.error(HOW_TO_START);
  console.error(`Tarn is watching ${root}, and follows changes at once. Press Ctrl+C to stop.`);

  const scheduler = new Scheduler({
    lakehouse,
    switches,
    execute: (request, signal) =>
      runPipelines(lakehouse, request, { signal, unattended: true, onEvent: logEvent }),
    warn: (problem) => printProblem('warning', problem),
  });
  scheduler.start();
  await stopped;
  await scheduler.stop();
}

/** A line as each run starts and ends. Runs of different pipelines overlap, so only troubled steps are shown. */
function logEvent(event: RunEvent): void {
  const time = `${utcTime(new Date().toISOString())}Z`;
  if (event.type === 'run-started')
    return console.log(`${time}  ${event.run.id}: started (${triggerText(event.run)})`);
  if (event.type === 'step-changed') {
    const { step } = event;
    for (const line of step.status === 'failed' ? stepLines(step) : retryLines(step)) console.error(line);
    return;
  }
  for (const line of runProblems(event.run)) console.error(line);
  console.log(`${time}  ${runSummary(event.run)}`);
}
