import { relative, resolve } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { TarnError } from '../engine/errors.ts';
import type { EventStream } from '../engine/run/generate/events.ts';
import type { GeneratedFile } from '../engine/run/generate/files.ts';
import type { Settings } from '../engine/run/generate/generator.ts';
import type { Pace } from '../engine/run/generate/paced.ts';
import type { Lakehouse } from '../engine/workspace/lakehouse.ts';
import { collectParam, withLakehouse } from './context.ts';
import { print } from './output/print.ts';
import { printProblem } from './output/terminal.ts';

interface Options extends Partial<Settings> {
  generator?: string;
  param?: Record<string, string>;
  output?: string;
  console?: boolean;
  duration?: string;
  minDelay?: string;
  maxDelay?: string;
}

export function register(program: Command): void {
  program
    .command('generate')
    .description("make synthetic events with a pipeline's generator, which has a default for each setting")
    .argument('[pipeline]', 'default: the only one with a generator')
    .option('--generator <name>', 'which generator, if the pipeline has several')
    .option('--seed <number>', 'the same seed gives the same events', parseNumber)
    .option('--days <count>', 'how many days to make, a file each', parseNumber)
    .option('--start <date>', "the first day (default: the one after the folder's last)")
    .option('--volume <count>', 'how many a day, in what the generator counts, such as orders', parseNumber)
    .option('--duplicates <share>', 'the share of events sent twice, 0 to 1', parseNumber)
    .option('--late <share>', 'the share of events that arrive late', parseNumber)
    .option('--invalid <share>', 'the share of events with a fault', parseNumber)
    .option('--param <name=value>', 'set a param that the generator declares (repeatable)', collectParam)
    .option('--output <dir>', "the folder to write to (default: sample/ in the pipeline's inbox)")
    .addOption(new Option('--console', 'print JSON Lines instead of writing files').conflicts('output'))
    .addOption(
      new Option('--duration <time>', 'follow the clock for this long, such as 90s or 5m').conflicts([
        'days',
        'start',
      ]),
    )
    .option('--min-delay <time>', 'with --duration, the least time between starts (default: 500ms)')
    .option('--max-delay <time>', 'and the most (default: 2s)')
    .action((pipeline: string | undefined, options: Options, command: Command) =>
      withLakehouse(command, (lakehouse, signal) => generate(lakehouse, pipeline, options, signal)),
    );
}

function parseNumber(text: string): number {
  if (!/^(\d+\.?\d*|\.\d+)$/.test(text)) throw new InvalidArgumentError('Give a number.');
  return Number(text);
}

async function generate(
  lakehouse: Lakehouse,
  pipeline: string | undefined,
  { generator: name, param, output, console: isPrinted, duration, minDelay, maxDelay, ...settings }: Options,
  signal: AbortSignal,
): Promise<void> {
  const [events, files, { findGenerator }, { pacedEvents }, { sampleFolder }, { loadWorkspace }] =
    await Promise.all([
      import('../engine/run/generate/events.ts'),
      import('../engine/run/generate/files.ts'),
      import('../engine/run/generate/generator.ts'),
      import('../engine/run/generate/paced.ts'),
      import('../engine/run/sample.ts'),
      import('../engine/workspace/workspace.ts'),
    ]);
  const { root } = lakehouse;
  const pace = await paceOf({ duration, minDelay, maxDelay });
  const { pipelines } = await loadWorkspace(root);
  const wanted = { pipeline, generator: name };
  const generator = await findGenerator(root, pipelines, wanted, { settings, params: param });
  const paced = pace && pacedEvents(lakehouse, generator, pace, signal);

  if (isPrinted) {
    async function* lines(stream: EventStream) {
      for await (const batch of stream) yield events.jsonLines(batch);
    }
    return print(lines(paced ?? events.dailyEvents(lakehouse, generator, signal)));
  }

  const folder = output === undefined ? sampleFolder(root, generator.pipeline) : resolve(output);
  let total = 0;
  const onFile = (file: GeneratedFile) => {
    total += file.events;
    console.error(`${relative(folder, file.path)}  ${file.events.toLocaleString('en')} events`);
  };
  if (paced) {
    await files.writeStream(root, generator, folder, paced, onFile);
  } else {
    const start = settings.start ?? (await files.nextDay(folder, generator));
    await files.writeDays(lakehouse, { ...generator, start }, folder, { signal, onFile });
    if (Date.parse(events.addDays(start, generator.days)) > Date.now()) {
      printProblem('warning', { message: 'Some events lie in the future, which a pipeline may refuse.' });
    }
  }
  console.log(`Wrote ${total.toLocaleString('en')} synthetic events to ${folder}.`);
}

async function paceOf({ duration, minDelay, maxDelay }: Options): Promise<Pace | undefined> {
  if (duration === undefined) {
    if ((minDelay ?? maxDelay) === undefined) return undefined;
    throw new TarnError('usage', 'A delay applies only to a paced run.', { hint: 'Add --duration.' });
  }
  const { durationSchema } = await import('../engine/duration.ts');
  const milliseconds = (text: string) => {
    const { data } = durationSchema.safeParse(text);
    if (data !== undefined) return data;
    throw new TarnError('usage', `"${text}" is not a length of time.`, { hint: 'Write 250ms, 90s or 5m.' });
  };
  const [least, most] = [minDelay, maxDelay].map((text) => (text ? milliseconds(text) : undefined));
  return {
    duration: milliseconds(duration),
    minDelay: least ?? Math.min(500, most ?? Infinity),
    maxDelay: most ?? Math.max(2000, least ?? 0),
  };
}
