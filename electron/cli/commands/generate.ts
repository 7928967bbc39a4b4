import { relative, resolve } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { addDays } from '../../engine/days.ts';
import { TarnError } from '../../engine/errors.ts';
import type { EventStream } from '../../engine/run/generate/events.ts';
import type { GeneratedFile } from '../../engine/run/generate/files.ts';
import type { Settings } from '../../engine/run/generate/generator.ts';
import type { Pace } from '../../engine/run/generate/paced.ts';
import type { Send } from '../../engine/run/produce/file-messages.ts';
import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';
import { collectParam, parseDuration, withLakehouse } from '../context.ts';
import { addDestinationOptions, type DestinationOptions, withTopic } from '../kafka-sink.ts';
import { print } from '../output/print.ts';
import { printProblem } from '../output/terminal.ts';

export interface GeneratorOptions extends Partial<Settings> {
  generator?: string;
  param?: Record<string, string>;
  duration?: string;
  minDelay?: string;
  maxDelay?: string;
}

interface Options extends GeneratorOptions, DestinationOptions {
  output?: string;
  console?: boolean;
  kafka?: boolean;
}

const SETTINGS = ['seed', 'start', 'days', 'volume', 'duplicates', 'late', 'invalid'];

export function register(program: Command): void {
  const command = program
    .command('generate')
    .description("make synthetic events with a pipeline's generator, which has a default for each setting")
    .argument('[pipeline]', 'default: the only one with a generator');
  addGeneratorOptions(command)
    .option('--param <name=value>', 'set a param that the generator declares (repeatable)', collectParam)
    .option('--output <dir>', "the folder to write to (default: sample/ in the pipeline's inbox)")
    .addOption(new Option('--console', 'print JSON Lines instead of writing files').conflicts('output'))
    .addOption(
      new Option('--kafka', "send to the pipeline's Kafka topic instead").conflicts(['output', 'console']),
    );
  addDestinationOptions(command).action((pipeline: string | undefined, options: Options) =>
    withLakehouse(command, (lakehouse, signal) => generate(lakehouse, pipeline, options, signal)),
  );
}

export function addGeneratorOptions(command: Command): Command {
  return command
    .option('--generator <name>', 'which generator, if the pipeline has several')
    .option('--seed <number>', 'the same seed gives the same events', parseNumber)
    .option('--days <count>', 'how many days to make', parseNumber)
    .option('--start <date>', "the first day (default: the one after the folder's last)")
    .option('--volume <count>', 'how many a day, in what the generator counts, such as orders', parseNumber)
    .option('--duplicates <share>', 'the share of events sent twice, 0 to 1', parseNumber)
    .option('--late <share>', 'the share of events that arrive late', parseNumber)
    .option('--invalid <share>', 'the share of events with a fault', parseNumber)
    .addOption(
      new Option('--duration <time>', 'follow the clock for this long, such as 90s or 5m').conflicts([
        'days',
        'start',
      ]),
    )
    .option('--min-delay <time>', 'with --duration, the least time between starts (default: 500ms)')
    .option('--max-delay <time>', 'and the most (default: 2s)');
}

function parseNumber(text: string): number {
  if (!/^(\d+\.?\d*|\.\d+)$/.test(text)) throw new InvalidArgumentError('Give a number.');
  return Number(text);
}

export async function generate(
  lakehouse: Lakehouse,
  pipeline: string | undefined,
  options: Options,
  signal: AbortSignal,
): Promise<void> {
  const { generator: name, param = {}, output, console: isPrinted, kafka, source, topic, brokers } = options;
  if (!kafka && (source ?? topic ?? brokers) !== undefined)
    throw new TarnError('usage', 'A source, topic or broker applies only to Kafka.', {
      hint: 'Add --kafka.',
    });
  const settings: Partial<Settings> = pick(options, (key) => SETTINGS.includes(key));
  const [events, files, { findGenerator }, { pacedEvents }, { sampleFolder }, { loadWorkspace }] =
    await Promise.all([
      import('../../engine/run/generate/events.ts'),
      import('../../engine/run/generate/files.ts'),
      import('../../engine/run/generate/generator.ts'),
      import('../../engine/run/generate/paced.ts'),
      import('../../engine/run/sample/sample.ts'),
      import('../../engine/workspace/workspace.ts'),
    ]);
  const { root } = lakehouse;
  const pace = await paceOf(options);
  const { pipelines } = await loadWorkspace(root);
  const wanted = { pipeline, generator: name };
  // On the way to Kafka, a param that the generator does not declare is the pipeline's, such as its brokers.
  const declared = kafka ? (await findGenerator(root, pipelines, wanted)).values : param;
  const params = pick(param, (key) => key in declared);
  const generator = await findGenerator(root, pipelines, wanted, { settings, params });
  const paced = pace && pacedEvents(lakehouse, generator, pace, signal);

  if (kafka) {
    const { findTopic } = await import('../../engine/run/produce/topic.ts');
    const others = pick(param, (key) => !(key in declared));
    const request = { pipeline: generator.pipeline.name, source, topic, brokers, params: others };
    const feed = async (send: Send) => {
      for await (const batch of paced ?? events.dailyEvents(lakehouse, generator, signal))
        await send(batch.map(({ key, json }) => ({ key: key ?? undefined, value: json })));
    };
    return withTopic(await findTopic(lakehouse, request), feed, signal);
  }

  if (isPrinted) {
    async function* lines(stream: EventStream) {
      for await (const batch of stream) yield events.jsonLines(batch);
    }
    return print(lines(paced ?? events.dailyEvents(lakehouse, generator, signal)));
  }

  const { requireLocalInbox } = await import('../../engine/run/source/inbox-state.ts');
  if (output === undefined)
    requireLocalInbox(generator.pipeline, 'Give --output a folder, and upload its files.');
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
    if (Date.parse(addDays(start, generator.days)) > Date.now()) {
      printProblem('warning', { message: 'Some events lie in the future, which a pipeline may refuse.' });
    }
  }
  console.log(`Wrote ${total.toLocaleString('en')} synthetic events to ${folder}.`);
}

function pick<Values extends object>(values: Values, isWanted: (key: string) => boolean) {
  return Object.fromEntries(Object.entries(values).filter(([key]) => isWanted(key)));
}

async function paceOf({ duration, minDelay, maxDelay }: Options): Promise<Pace | undefined> {
  if (duration === undefined) {
    if ((minDelay ?? maxDelay) === undefined) return undefined;
    throw new TarnError('usage', 'A delay applies only to a paced run.', { hint: 'Add --duration.' });
  }
  const least = minDelay ? await parseDuration(minDelay) : undefined;
  const most = maxDelay ? await parseDuration(maxDelay) : undefined;
  return {
    duration: await parseDuration(duration),
    minDelay: least ?? Math.min(500, most ?? Infinity),
    maxDelay: most ?? Math.max(2000, least ?? 0),
  };
}
