import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Problem, TarnError } from '../../errors.ts';
import { clientOptions, type KafkaConnection } from './connection.ts';
import { explainKafkaError, isOutage, isPassingRefusal } from './faults.ts';

export interface Message {
  key?: string;
  value: string | Buffer | null;
}

export interface Producer {
  /** Resolves once every replica in sync has the messages. Wait for one call before making the next. */
  send(messages: readonly Message[]): Promise<void>;
  close(): Promise<void>;
}

interface Encoded {
  key?: Buffer;
  value?: Buffer;
}

export const MAX_MESSAGE_BYTES = 16 << 20;
/** Well under the megabyte that a broker takes in one batch by default. */
const BATCH_BYTES = 256 << 10;
const RECORD_OVERHEAD = 20;
const OPENING_MS = 20_000;
const OUTAGE_MS = 120_000;
const RETRY_DELAY_MS = 500;

/** Fails at once if the topic cannot be reached. After that it waits out an outage, telling `warn`, and repeats nothing. */
export async function openProducer(
  connection: KafkaConnection,
  topic: string,
  warn?: (problem: Problem) => void,
): Promise<Producer> {
  const kafka = await import('@platformatic/kafka');
  // A client that is idempotent as a whole insists on its own retries, which cannot tell a wrong address from an outage.
  const client = new kafka.Producer({ ...clientOptions(connection), retries: 0, timeout: 10_000 });
  const explain = (error: unknown) => explainKafkaError(error, connection, topic);
  const countPartitions = async () =>
    (await client.metadata({ topics: [topic] })).topics.get(topic)?.partitionsCount ?? 1;

  async function retrying<T>(mayPass: (error: unknown) => boolean, ms: number, work: () => Promise<T>) {
    for (const deadline = Date.now() + ms; ; await sleep(RETRY_DELAY_MS)) {
      try {
        return await work();
      } catch (error) {
        if (!mayPass(error) || Date.now() > deadline) throw explain(error);
        client.clearMetadata();
      }
    }
  }

  let isWaiting = false;
  const waitOut = (error: unknown) => {
    if (!isOutage(error)) return false;
    if (!isWaiting) warn?.({ message: explain(error).message, hint: 'Trying again for up to 2 minutes.' });
    isWaiting = true;
    return true;
  };

  let keylessTurn = randomInt(1 << 16);
  async function sendBatch(batch: Encoded[]): Promise<void> {
    const count = await retrying(waitOut, OUTAGE_MS, countPartitions);
    const keyless = keylessTurn++;
    const groups = new Map<number, (Encoded & { topic: string; partition: number })[]>();
    for (const { key, value } of batch) {
      // As Java's producer does. The client's default keeps the sign bit, and so picks other partitions.
      const partition = (key ? kafka.murmur2(key) & 0x7fffffff : keyless) % count;
      const group = groups.get(partition) ?? [];
      group.push({ topic, partition, key, value });
      groups.set(partition, group);
    }
    // A request for each partition, so that a retry has the same sequence numbers and the broker can tell it is one.
    const outcomes = await Promise.allSettled(
      [...groups.values()].map((messages) =>
        retrying(waitOut, OUTAGE_MS, () => client.send({ messages, idempotent: true, acks: -1 })),
      ),
    );
    isWaiting = false;
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  try {
    await retrying(isPassingRefusal, OPENING_MS, async () => {
      await countPartitions();
      await client.initIdempotentProducer({});
    });
  } catch (error) {
    await client.close();
    throw error;
  }
  return {
    async send(messages) {
      for (const batch of inBatches(messages)) await sendBatch(batch);
    },
    close: () => client.close(),
  };
}

function* inBatches(messages: readonly Message[]): Generator<Encoded[]> {
  let batch: Encoded[] = [];
  let bytes = 0;
  for (const message of messages) {
    const [key, value] = [bytesOf(message.key), bytesOf(message.value)];
    const size = (key?.length ?? 0) + (value?.length ?? 0) + RECORD_OVERHEAD;
    if (size > MAX_MESSAGE_BYTES) throw messageTooLarge();
    if (batch.length > 0 && bytes + size > BATCH_BYTES) {
      yield batch;
      [batch, bytes] = [[], 0];
    }
    batch.push({ key, value });
    bytes += size;
  }
  if (batch.length > 0) yield batch;
}

function bytesOf(content: string | Buffer | null | undefined): Buffer | undefined {
  return typeof content === 'string' ? Buffer.from(content) : (content ?? undefined);
}

export function messageTooLarge(): TarnError {
  return new TarnError('invalid', 'A message is over the size limit of 16 MB.', {
    hint: 'Send smaller records. Most brokers take no more than 1 MB.',
  });
}
