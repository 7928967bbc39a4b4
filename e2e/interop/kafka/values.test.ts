import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it, vi } from 'vitest';
import { openFolder } from '#support/workspace';
import { admin, newTopic, reader, send, connectToBroker } from './topics.ts';

connectToBroker();

const PRETTY = ' {\r\n  "n": 2,\n  "text": "a,\\"b\\"",\n  "_kafka_offset": "mine"\n}\n';
const TEXTS = ['{"n":1}', PRETTY, '{"n":', '[1]', '', ' \0\x01\n', '{"n":3}{"n":4}'];
let topic;
beforeAll(async () => {
  topic = await newTopic();
  await send(topic, TEXTS);
  await send(topic, [Buffer.from([0x7b, 0xff, 0x7d])], { key: Buffer.from([0xfe]) });
  await send(topic, [null], { key: 'gone' });
});

it('types JSON objects, and quarantines the rest with its place and reason', async () => {
  const source = await reader({ topic }, { add_columns: { twice: '_kafka_offset * 2' } });
  expect((await source.drain()).inputs).toEqual([
    { name: `kafka/${topic}/0`, rows: 9, loaded: 2, rejected: 7 },
  ]);
  expect(await source.rows('FROM bronze.events ORDER BY n')).toMatchObject([
    { n: 1, _kafka_key: null, twice: 0 },
    { n: 2, text: 'a,"b"', _kafka_offset: 1, twice: 2 },
  ]);
  expect(
    await source.column('[_kafka_offset::VARCHAR, _kafka_key, raw, reject_reason]', 'events_rejected'),
  ).toEqual([
    ['2', null, '{"n":', 'Not valid JSON'],
    ['3', null, '[1]', 'Not a JSON object'],
    ['4', null, '', 'The message is empty'],
    ['5', null, ' \0\x01\n', 'Not valid JSON'],
    ['6', null, '{"n":3}{"n":4}', 'Not valid JSON'],
    ['7', 'base64:/g==', 'e/99', 'Not UTF-8 text; raw holds the bytes in Base64'],
    ['8', 'gone', null, 'The message has no value'],
  ]);
});

it('keeps raw payloads as sent, beside the lines of files', async () => {
  const source = await reader({ topic }, { keep: 'raw', files: {} }, { 'inbox/p/a.jsonl': '{"cut":\n' });
  expect(await source.drain()).toMatchObject({ rows: 8 });
  expect(await source.column('raw_payload')).toEqual([...TEXTS, '{"cut":']);
  expect(await source.column('_kafka_offset', 'events_rejected')).toEqual([7, 8]);
});

it('takes a message that is larger than a fetch asks for, and a batch of nothing but rejects', async () => {
  const large = `large-${randomUUID()}`;
  await admin.createTopics({
    topics: [large],
    partitions: 1,
    replicas: 1,
    configs: [{ name: 'max.message.bytes', value: '9000000' }],
  });
  await vi.waitFor(() => send(large, ['bad', JSON.stringify({ text: 'x'.repeat(6e6) })]), 30_000);
  const source = await reader({ topic: large, batch_size: 1 });
  await source.drain();
  expect(await source.column('length(text)')).toEqual([6e6]);
});

it.each(['events', 'events_rejected'])(
  'catches up alone when %s lost its commits, with other batch sizes',
  async (name) => {
    const source = await reader({ topic, batch_size: 4 });
    await source.drain({ oneBatch: true });
    await source.drain({ oneBatch: true });
    rmSync(join(source.root, 'lake/bronze', name, '_delta_log', `${'1'.padStart(20, '0')}.json`));
    source.configure({ batch_size: 3 });
    const reopened = await openFolder(source.root);
    expect((await reopened.run()).status).toBe('success');
    const offsets = async (table) =>
      (
        await reopened.rows(
          `SELECT list(_kafka_offset ORDER BY _kafka_offset) AS all_of FROM bronze.${table}`,
        )
      )[0].all_of;
    expect(await offsets('events')).toEqual([0, 1]);
    expect(await offsets('events_rejected')).toEqual([2, 3, 4, 5, 6, 7, 8]);
  },
);
