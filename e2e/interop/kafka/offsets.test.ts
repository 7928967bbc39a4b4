import { randomUUID } from 'node:crypto';
import { expect, it, vi } from 'vitest';
import { topicPositions } from '../../../electron/engine/sources/kafka/positions.ts';
import { admin, broker, javaWriter, newTopic, numbered, reader, send, connectToBroker } from './topics.ts';

connectToBroker();

it('loads each of many partitions once, a commit for each batch', async () => {
  const topic = await newTopic(12);
  const sentAt = Date.now() - 60_000;
  for (let partition = 0; partition < 12; partition++)
    await send(topic, numbered(partition * 5, partition * 5 + 5), {
      partition,
      key: 'ké',
      timestamp: BigInt(sentAt),
    });
  const source = await reader({ topic, batch_size: 25 });
  expect(await source.drain({ oneBatch: true })).toMatchObject({ rows: 25, version: 0 });
  const input = { connection: { brokers: broker.plaintext }, topic, start: 'earliest' as const };
  const positions = await topicPositions(input, (await source.table.latest()).marks);
  expect(positions.reduce((sum, { lag }) => sum + lag, 0)).toBe(35);
  expect(await source.drain()).toMatchObject({ rows: 35, version: 2 });
  expect(await source.drain()).toMatchObject({ status: 'unchanged', version: 2 });
  expect(await source.column('n')).toEqual([...Array(60).keys()]);
  expect(
    await source.rows('SELECT *, epoch_ms(_kafka_timestamp) AS ms FROM bronze.events WHERE n = 57'),
  ).toMatchObject([
    {
      _kafka_partition: 11,
      _kafka_offset: 2,
      _kafka_key: 'ké',
      ms: sentAt,
      _source_file: `kafka/${topic}/11`,
      _source_row: 3,
    },
  ]);
});

it('saves latest at once, and reads a later partition from its start', async () => {
  const topic = await newTopic();
  await send(topic, numbered(0, 3));
  const source = await reader({ topic, start: 'latest' });
  expect(await source.drain()).toMatchObject({ rows: 0 });
  await send(topic, numbered(3, 5));
  await admin.createPartitions({ topics: [{ name: topic, count: 2, assignments: null }] });
  await vi.waitFor(() => send(topic, numbered(5, 7), { partition: 1 }), 30_000);
  await source.drain();
  expect(await source.column('n')).toEqual([3, 4, 5, 6]);
});

it('stops at the end that it saw first', async () => {
  const topic = await newTopic();
  await send(topic, numbered(0, 4));
  const source = await reader({ topic, batch_size: 1 });
  const sending = [];
  const onEvent = ({ step }) => {
    if (step?.detail === 'writing' && sending.length === 0) sending.push(send(topic, numbered(4, 8)));
  };
  expect(await source.drain({}, { onEvent })).toMatchObject({ rows: 4 });
  await Promise.all(sending);
  expect(await source.drain()).toMatchObject({ rows: 4 });
});

it('reports ten expired offsets when 40 was saved and the partition starts at 50', async () => {
  const topic = await newTopic();
  await send(topic, numbered(0, 40));
  const source = await reader({ topic });
  await source.drain();
  await send(topic, numbered(40, 60));
  await javaWriter([`expire ${topic} 50`]);
  const { rows, warnings } = await source.drain();
  expect(rows).toBe(10);
  expect(warnings).toMatchObject([
    { message: `10 offsets of partition 0 of "${topic}" expired unread (40 to 49).` },
  ]);
  expect((await source.drain()).warnings).toEqual([]);
});

it.each([1, 5])(
  'explains a recreated topic of %i messages, and reads it on a full refresh',
  async (count) => {
    const topic = await newTopic();
    await send(topic, [...numbered(0, 2), 'old']);
    const source = await reader({ topic });
    await source.drain();
    await admin.deleteTopics({ topics: [topic] });
    await vi.waitFor(() => broker.createTopic(topic, 1), 30_000);
    await send(topic, ['new', ...numbered(0, count)]);
    expect((await source.attempt()).error).toMatchObject({
      message: expect.stringContaining('recreated'),
      hint: expect.stringContaining('--full-refresh'),
    });
    expect(await source.drain({ fullRefresh: true })).toMatchObject({ rows: count });
    expect(await source.column('raw', 'events_rejected')).toEqual(['new', 'old']);
    expect(await source.drain()).toMatchObject({ status: 'unchanged' });
  },
);

it('passes the gaps of a compacted topic', async () => {
  const topic = `compacted-${randomUUID()}`;
  const settings = { 'cleanup.policy': 'compact', 'segment.ms': '1', 'min.cleanable.dirty.ratio': '0' };
  const configs = Object.entries(settings).map(([name, value]) => ({ name, value }));
  await admin.createTopics({ topics: [topic], partitions: 1, replicas: 1, configs });
  await vi.waitFor(() => send(topic, numbered(0, 5), { key: 'a' }), 30_000);
  await send(topic, numbered(5, 10), { key: 'a' });
  await send(topic, numbered(10, 11), { key: 'b', timestamp: BigInt(Date.now() + 1000) });
  await vi.waitFor(
    async () => {
      const source = await reader({ topic });
      await source.drain();
      expect(await source.column('[n, _kafka_offset]')).toEqual([
        [9, 9],
        [10, 10],
      ]);
    },
    { timeout: 90_000, interval: 2000 },
  );
});
