import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { addAbortSignal } from 'node:stream';
import { Option, type Command } from 'commander';
import { TarnError } from '../../engine/errors.ts';
import type { Topic } from '../../engine/run/produce/topic.ts';
import type { Send } from '../../engine/run/produce/file-messages.ts';
import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';
import { collectParam, parseCount, parseDuration, withLakehouse } from '../context.ts';
import { addGeneratorOptions, generate, type GeneratorOptions } from './generate.ts';
import { addDestinationOptions, type DestinationOptions, warn, withTopic } from '../kafka-sink.ts';
import { plural } from '../output/units.ts';

interface Options extends DestinationOptions, GeneratorOptions {
  poll?: string;
  interval?: string;
  count?: number;
  file?: string;
  lines?: boolean;
  key?: string;
  generate?: boolean;
}

const POLLING = ['poll', 'interval', 'count'];
const LINE_FILES = /\.(jsonl|ndjson|txt|log)$|^-$/i;
const DEFAULT_INTERVAL_MS = 30_000;

export function register(program: Command): void {
  const produce = program
    .command('produce')
    .description("send a polled HTTP source, generated events or a file to a pipeline's Kafka topic")
    .argument('[pipeline]', 'default: the only one that reads Kafka');
  addDestinationOptions(produce)
    .option('--param <name=value>', 'set a param of the pipeline or its generator (repeatable)', collectParam)
    .option('--key <field>', 'the JSON field that keys a polled record or one from a file, such as order_id')
    .optionsGroup('Polling, which is the default:')
    .option('--poll <source>', 'which HTTP source, if there are several')
    .option('--interval <time>', "the time between polls (default: the stream's, or 30s)")
    .option('--count <polls>', 'stop after this many (default: at Ctrl-C)', parseCount)
    .optionsGroup('A file:')
    .addOption(
      new Option('--file <path>', 'a message for each line or record; - is stdin').conflicts(POLLING),
    )
    .option('--lines', 'send lines as they are (default for .jsonl, .ndjson, .txt, .log and stdin)')
    .optionsGroup('Generated events:')
    .option('--generate', "use the pipeline's generator, as each option below implies");
  const before = produce.options.length - 1;
  addGeneratorOptions(produce);
  const generating = produce.options.slice(before);
  for (const option of generating) option.conflicts([...POLLING, 'file', 'key']);

  produce.action((pipeline: string | undefined, options: Options, command: Command) =>
    withLakehouse(command, async (lakehouse, signal) => {
      const { file, lines, key, param: params } = options;
      if (lines && file === undefined) throw new TarnError('usage', '--lines applies only to --file.');
      if (generating.some((option) => option.attributeName() in options))
        return generate(lakehouse, pipeline, { ...options, kafka: true }, signal);

      const { findTopic } = await import('../../engine/run/produce/topic.ts');
      const destination = await findTopic(lakehouse, { ...options, pipeline, params });
      const feed = await (file === undefined
        ? pollFeed(lakehouse, destination, options, signal)
        : fileFeed(lakehouse, file, lines ?? LINE_FILES.test(file), signal));
      return withTopic(destination, key === undefined ? feed : (send) => keyed(feed, key, send), signal);
    }),
  );
}

type Feed = (send: Send) => Promise<void>;

async function pollFeed(
  { secrets }: Lakehouse,
  { reader, sources, topic }: Topic,
  { poll, interval: given, count = Infinity }: Options,
  signal: AbortSignal,
): Promise<Feed> {
  const [{ chooseSource }, { polledMessages }, { formatDuration }] = await Promise.all([
    import('../../engine/run/produce/topic.ts'),
    import('../../engine/run/produce/polled-messages.ts'),
    import('../../engine/duration.ts'),
  ]);
  const candidates = reader?.http && poll === undefined ? [reader] : sources.filter(({ http }) => http);
  const step = chooseSource(candidates, poll, { flag: '--poll', trait: 'makes HTTP requests' });
  if (!step?.http) {
    throw new TarnError('usage', 'There is no HTTP source to poll.', {
      hint: 'Send synthetic events with --generate, or a file with --file.',
    });
  }
  const declared = (reader?.config.stream ?? step.config.stream)?.interval;
  const interval = given === undefined ? (declared ?? DEFAULT_INTERVAL_MS) : await parseDuration(given);
  const polls = polledMessages({ ...step, http: step.http }, secrets, { interval, count, signal, warn });
  return async (send) => {
    console.error(`Polling ${step.name} into ${topic} every ${formatDuration(interval)}. Ctrl-C stops.`);
    for await (const messages of polls) await send(messages);
  };
}

async function fileFeed(
  lakehouse: Lakehouse,
  file: string,
  asLines: boolean,
  signal: AbortSignal,
): Promise<Feed> {
  const { sendLines, sendRecords } = await import('../../engine/run/produce/file-messages.ts');
  if (file === '-') return (send) => sendLines(addAbortSignal(signal, process.stdin), send);
  if (!(await stat(file).catch(() => undefined))?.isFile())
    throw new TarnError('not-found', `There is no file ${file}.`, { hint: 'Check the path.' });
  return asLines
    ? (send) => sendLines(createReadStream(file, { signal, highWaterMark: 1 << 20 }), send)
    : (send) => sendRecords(lakehouse, resolve(file), send, { signal, warn });
}

async function keyed(feed: Feed, field: string, send: Send): Promise<void> {
  const { keyOf } = await import('../../engine/run/produce/file-messages.ts');
  let keyless = 0;
  await feed((messages) => {
    const withKeys = messages.map((message) => ({ ...message, key: keyOf(message, field) }));
    keyless += withKeys.filter(({ key }) => key === undefined).length;
    return send(withKeys);
  });
  if (keyless > 0)
    warn({ message: `${plural(keyless, 'message')} had no ${field}, and went without a key.` });
}
