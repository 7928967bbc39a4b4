import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { kafkaBroker } from '#support/kafka/broker';
import { openStream } from '#support/stream';
import { listRuns } from '../../../electron/engine/run/record/run-log.ts';
import { kafkaConnectionSchema } from '../../../electron/engine/sources/kafka/connection.ts';
import { openProducer } from '../../../electron/engine/sources/kafka/producer.ts';

const manifest = (brokers: string, topic: string, tests = '[]') => `
sources:
  events:
    kafka: { brokers: '${brokers}', topic: ${topic}, batch_size: 100 }
    stream: { interval: 10s }
    columns: [{ name: id, data_type: BIGINT, tests: ${tests} }]`;

test('a stream follows a topic, shows its lag, and outlasts a restart of the broker', async () => {
  const broker = await kafkaBroker();
  const topic = `stream-${randomUUID()}`;
  await broker.createTopic(topic, 3);
  const { root, turn, after, status, rows, write, warnings } = await openStream({
    'pipelines/p/pipeline.yml': manifest(broker.plaintext, topic),
    'pipelines/p/models/gold/total.sql': `
      select count(*) as n, count(distinct id) as ids from {{ source('bronze', 'events') }}`,
  });
  let sent = 0;
  const send = async (count: number) => {
    const producer = await openProducer(kafkaConnectionSchema.parse({ brokers: [broker.plaintext] }), topic);
    await producer.send(
      Array.from({ length: count }, () => ({
        key: `${++sent}`,
        value: `{"id":${sent}}`,
      })),
    );
    await producer.close();
  };
  const lag = async () => (await status()).partitions.reduce((sum, partition) => sum + partition.lag, 0);
  const expectAllLoaded = async () => {
    expect(await rows('from gold.total')).toEqual([{ n: sent, ids: sent }]);
    expect([(await status()).state, await lag()]).toEqual(['running', 0]);
  };

  await send(30);
  await turn(true);
  await after(0);
  await expectAllLoaded();
  await after(10);
  const { feed, partitions, batches } = await status();
  expect([feed, partitions.length, batches.length]).toEqual([{ kind: 'kafka', topic }, 3, 1]);

  // A failing test holds the messages back, so they stay as lag.
  write({
    'pipelines/p/pipeline.yml': manifest(broker.plaintext, topic, '[{ accepted_values: { values: [1] } }]'),
  });
  await send(12);
  await after(10);
  expect([(await status()).state, await lag()]).toEqual(['retrying', 12]);
  write({ 'pipelines/p/pipeline.yml': manifest(broker.plaintext, topic) });
  await after(10);
  await expectAllLoaded();

  await broker.stop();
  try {
    await after(10);
    await after(10);
    expect(await status()).toMatchObject({ state: 'retrying', failures: 2, lastError: { code: 'remote' } });
  } finally {
    await broker.start();
  }
  // This takes three batches at least, and the clock moves only once.
  await send(250);
  await after(20);
  await expectAllLoaded();
  expect((await status()).batches[0].loaded).toBeLessThanOrEqual(100);
  expect([warnings.length, await listRuns(root)]).toEqual([2, []]);
}, 600_000);
