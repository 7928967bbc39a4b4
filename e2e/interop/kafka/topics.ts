import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { Admin, Producer } from '@platformatic/kafka';
import { afterAll, beforeAll, expect } from 'vitest';
import { kafkaBroker } from '#support/kafka/broker';
import { openWorkspace, stepOf } from '#support/workspace';

export let broker, admin;
let producer;

/** Connects to the broker for the tests of one file. */
export function connectToBroker() {
  beforeAll(async () => {
    broker = await kafkaBroker();
    const options = { clientId: 'tests', bootstrapBrokers: [broker.plaintext], retries: 30, retryDelay: 300 };
    [admin, producer] = [new Admin(options), new Producer(options)];
  });
  afterAll(() => Promise.all([admin?.close(), producer?.close()]));
}

const bytes = (text) => (typeof text === 'string' ? Buffer.from(text) : text);

export const numbered = (from, to) => Array.from({ length: to - from }, (_, at) => `{"n":${from + at}}`);
export const javaWriter = (commands) =>
  broker.java(join(import.meta.dirname, 'writer.java'), [broker.plaintext], commands.join('\n'));

export async function newTopic(partitions = 1) {
  const topic = `topic-${randomUUID()}`;
  await broker.createTopic(topic, partitions);
  return topic;
}

export async function send(
  topic,
  values,
  { partition = 0, key = null, timestamp = BigInt(Date.now()) } = {},
) {
  producer.clearMetadata();
  const messages = values.map((value) => ({
    topic,
    partition,
    timestamp,
    key: bytes(key),
    value: bytes(value),
  }));
  await producer.send({ messages });
}

/** A workspace whose one source, bronze.events, reads a topic. */
export async function reader(kafka, source = {}, files = {}) {
  const pipeline = (more) => ({
    'pipelines/p/pipeline.yml': JSON.stringify({
      sources: { events: { ...source, kafka: { brokers: broker.plaintext, ...kafka, ...more } } },
    }),
  });
  const workspace = await openWorkspace({ ...pipeline({}), ...files });
  const attempt = async (request = {}, options = {}) =>
    stepOf(await workspace.run(request, options), 'bronze.events');
  const column = async (name, table = 'events') =>
    (
      await workspace.rows(
        `SELECT ${name} AS value FROM bronze.${table} ORDER BY _kafka_partition, _kafka_offset`,
      )
    ).map(({ value }) => value);
  return {
    ...workspace,
    attempt,
    column,
    table: workspace.lakehouse.lake.table('bronze.events'),
    configure: (more) => workspace.write(pipeline(more)),
    async drain(request = {}, options = {}) {
      const step = await attempt(request, options);
      expect(step.error).toBeUndefined();
      return step;
    },
  };
}
