import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openWorkspace, planOf } from '#support/workspace';
import { createSecrets } from '../secrets.ts';
import { kafkaInput } from './kafka-input.ts';

const ROOT = join(process.cwd(), 'workspace');

function filesOf(source, connections = {}) {
  return {
    'tarn.yml': JSON.stringify({ connections }),
    'pipelines/p/pipeline.yml': JSON.stringify({ sources: { events: source } }),
  };
}

async function inputOf(kafka, connections = {}, stored = {}) {
  const plan = await planOf(filesOf({ kafka: { topic: 'sales', ...kafka } }, connections));
  expect(plan.pipelines.p?.problems).toEqual([]);
  return kafkaInput(plan.steps[0], {
    root: ROOT,
    secrets: createSecrets(new Map(Object.entries(stored)), {}),
  });
}

it('fills in the connection named kafka, under the settings of the source', async () => {
  const sasl = { username: 'me', password: "{{ env_var('WORD') }}" };
  const kafka = { brokers: 'a:1, b:2', tls: true, sasl };
  expect(await inputOf({ brokers: '', tls: { ca_file: 'ca.pem' } }, { kafka }, { WORD: ' 007 ' })).toEqual({
    topic: 'sales',
    start: 'earliest',
    connection: {
      brokers: ['a:1', 'b:2'],
      tls: { ca_file: join(ROOT, 'ca.pem') },
      sasl: { mechanism: 'plain', username: 'me', password: ' 007 ' },
    },
  });
});

it('is off without brokers, and finds them in a stored secret', async () => {
  expect(await inputOf({})).toBeUndefined();
  const input = await inputOf({ brokers: "{{ env_var('CLUSTER') }}" }, {}, { CLUSTER: 'a:1' });
  expect(input?.connection.brokers).toEqual(['a:1']);
});

it.each([
  [{ brokers: 'http://a:1' }, /kafka.brokers: Write each broker as host:port/],
  [{ brokers: 'a:99999' }, /kafka.brokers/],
  [{ brokers: 'a:1', topic: 'a/b' }, /kafka.topic/],
  [{ brokers: 'a:1', tls: 'maybe' }, /kafka.tls/],
  [{ brokers: 'a:1', sasl: { mechanism: 'kerberos', username: 'a', password: 'b' } }, /kafka.sasl.mechanism/],
])('refuses %j', async (kafka, expected) => {
  await expect(inputOf(kafka)).rejects.toThrow(expected);
});

it('names a connection that tarn.yml lacks', async () => {
  const plan = await planOf(filesOf({ kafka: { topic: 't', connection: 'prd' } }, { prod: {} }));
  expect(plan.pipelines.p?.problems).toMatchObject([{ hint: expect.stringContaining('prod') }]);
});

it("keeps a file's lines raw, with Kafka's columns empty", async () => {
  const workspace = await openWorkspace({
    ...filesOf({ keep: 'raw', files: {}, kafka: { topic: 't' } }),
    'inbox/p/a.jsonl': '{"a": 1}\r\n\n not, "JSON\n{"é":',
  });
  await workspace.run();
  expect(await workspace.rows('SELECT raw_payload, _source_row, _kafka_offset FROM bronze.events')).toEqual(
    ['{"a": 1}', ' not, "JSON', '{"é":'].map((line, at) => ({
      raw_payload: line,
      _source_row: at + 1,
      _kafka_offset: null,
    })),
  );
});
