import type { Command } from 'commander';
import { type Problem, throwIfCancelled } from '../engine/errors.ts';
import type { Topic } from '../engine/run/produce/topic.ts';
import type { Send } from '../engine/run/produce/file-messages.ts';
import { isInteractive, printProblem } from './output/terminal.ts';
import { plural } from './output/units.ts';

export interface DestinationOptions {
  source?: string;
  topic?: string;
  brokers?: string;
}

export function addDestinationOptions(command: Command): Command {
  return command
    .option('--source <name>', 'whose topic to send to, if several sources read Kafka')
    .option('--topic <name>', "the topic (default: the source's)")
    .option('--brokers <host:port,...>', "the brokers (default: the source's, or those in tarn.yml)");
}

export const warn = (problem: Problem) => printProblem('warning', problem);

/** Lends `feed` a way to send to the topic. However it ends, what it handed over is flushed and counted. */
export async function withTopic(
  { connection, topic }: Topic,
  feed: (send: Send) => Promise<void>,
  signal: AbortSignal,
): Promise<void> {
  const { openProducer } = await import('../engine/sources/kafka/producer.ts');
  const producer = await openProducer(connection, topic, warn);
  let sent = 0;
  let isInFlight = false;
  try {
    throwIfCancelled(signal);
    await feed(async (messages) => {
      isInFlight = true;
      await producer.send(messages);
      isInFlight = false;
      sent += messages.length;
      // The cursor goes back, so that whatever is printed next replaces the count.
      if (isInteractive) process.stderr.write(`${plural(sent, 'message')}\r`);
    });
  } finally {
    await producer.close();
    const doubt = isInFlight ? ', and perhaps some of the batch that failed' : '';
    console.log(`Sent ${plural(sent, 'message')} to ${topic}${doubt}.`);
  }
}
