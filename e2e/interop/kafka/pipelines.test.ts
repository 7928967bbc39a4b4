import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { kafkaBroker } from '#support/kafka/broker';
import { dailyEvents } from '../../../electron/engine/run/generate/events.ts';
import { findGenerator } from '../../../electron/engine/run/generate/generator.ts';
import { loadWorkspace } from '../../../electron/engine/workspace/workspace.ts';
import { bundledWorkspace } from '../../pipelines/bundled.ts';
import { expectTicks } from '../../pipelines/crypto-ticks/expect-ticks.ts';
import { expectWeatherEvents, WEATHER_EVENTS } from '../../pipelines/weather/events.ts';

/** A bundled pipeline after a run on these messages, sent by Kafka's own producer. */
async function afterMessages(pipeline: string, topic: string, lines: string[], params = {}) {
  const broker = await kafkaBroker();
  const workspace = await bundledWorkspace([pipeline]);
  // The broker outlives a test, so each takes a topic of its own.
  const own = `${topic}-${randomUUID()}`;
  const file = `pipelines/${pipeline}/pipeline.yml`;
  const settings = readFileSync(join(workspace.root, file), 'utf8');
  workspace.write({ [file]: settings.replace(`topic: ${topic}\n`, `topic: ${own}\n`) });
  await broker.createTopic(own, 1);
  await broker.java(
    'org.apache.kafka.tools.ConsoleProducer',
    ['--bootstrap-server', broker.plaintext, '--topic', own],
    `${lines.join('\n')}\n`,
  );
  const run = await workspace.run({ params: { ...params, kafka_brokers: broker.plaintext } });
  expect(run.steps.flatMap(({ error }) => error ?? [])).toEqual([]);
  return workspace;
}

it('takes weather events from a topic to silver', async () => {
  const lines = [...WEATHER_EVENTS, '{"city": "cut'];
  const workspace = await afterMessages('weather', 'openweather-topic', lines, { units: 'imperial' });
  await expectWeatherEvents(workspace);
  expect(await workspace.rows('select raw from bronze.openweather_stream_rejected')).toEqual([
    { raw: '{"city": "cut' },
  ]);
});

it('takes ticks from a topic to gold, with their offsets', async () => {
  const { root, lakehouse } = await bundledWorkspace(['crypto-ticks']);
  const { pipelines } = await loadWorkspace(root);
  const generator = await findGenerator(root, pipelines, {}, { settings: { volume: 100, invalid: 0.1 } });
  const lines = ['{"status":"success","data":{"bitc'];
  for await (const events of dailyEvents(lakehouse, generator)) lines.push(...events.map(({ json }) => json));

  const workspace = await afterMessages('crypto-ticks', 'crypto.prices.raw', lines);
  await expectTicks(workspace, lines);
  expect(
    await workspace.rows(
      'select kafka_partition, kafka_offset, raw_payload from bronze.crypto_ticks_raw order by 2',
    ),
  ).toEqual(lines.map((raw_payload, kafka_offset) => ({ kafka_partition: 0, kafka_offset, raw_payload })));
});
