import { Argument, type Command } from 'commander';
import { TarnError } from '../../engine/errors.ts';
import type { StreamStatus } from '../../engine/schedule/streams/streams.ts';
import { userSwitches, withLakehouse } from '../context.ts';
import { printTable } from '../output/table.ts';
import { printJson, printProblem } from '../output/terminal.ts';
import { count } from '../output/units.ts';

export const HOW_TO_START =
  'Start a stream with "tarn streams start PIPELINE [SOURCE]", and end it with "stop".';

export function register(program: Command): void {
  program
    .command('streams')
    .description('list the streams with their state, rate and lag, or start or stop them')
    .addArgument(new Argument('[action]').choices(['start', 'stop']))
    .argument('[pipeline]', 'the pipeline whose streams to start or stop')
    .argument('[source]', 'one of its sources (default: each that has a stream)')
    .option('--json', 'print as JSON')
    .action((_action, _pipeline, _source, { json }: { json?: boolean }, command: Command) =>
      withLakehouse(command, async (lakehouse) => {
        const [action, pipeline, source] = command.args;
        const { listStreams, switchStreams } = await import('../../engine/schedule/streams/streams.ts');
        const switches = await userSwitches(lakehouse.root, lakehouse.target.name);
        if (action) {
          if (!pipeline)
            throw new TarnError('usage', `Name the pipeline: tarn streams ${action} PIPELINE [SOURCE].`);
          await switchStreams(lakehouse, switches, { pipeline, source, on: action === 'start' }, Date.now());
        }
        const { streams, problems } = await listStreams(lakehouse, switches, Date.now());
        for (const problem of problems) printProblem('warning', problem);
        if (json) return printJson(streams);
        if (streams.length === 0)
          return console.error('There are no streams. Add "stream: true" to a source.');
        printStreams(streams);
        const isAnyOn = streams.some(({ state }) => state !== 'stopped');
        console.error(isAnyOn ? 'They run while the workbench or "tarn daemon" is open.' : HOW_TO_START);
      }),
    );
}

export function printStreams(streams: readonly StreamStatus[]): void {
  printTable(
    ['Pipeline', 'Stream', 'State', 'Feed', 'Every', 'Messages/s', 'Lag'],
    streams.map(({ pipeline, source, state, feed, interval, rate, partitions }) => [
      pipeline,
      source,
      state.replace('-', ' '),
      feedText(feed),
      interval,
      rate === undefined ? '' : count(Number(rate.toPrecision(3))),
      partitions.length > 0 ? count(partitions.reduce((sum, { lag }) => sum + lag, 0)) : '',
    ]),
  );
  for (const { source, failures, lastError } of streams) {
    if (lastError && failures > 0)
      printProblem('warning', { ...lastError, message: `${source}: ${lastError.message}` });
  }
}

function feedText(feed: StreamStatus['feed']): string {
  if (feed?.kind === 'kafka') return `Kafka topic ${feed.topic}`;
  if (feed?.kind === 'generator') return `generator ${feed.name} (synthetic)`;
  return feed ? 'HTTP' : 'none';
}
