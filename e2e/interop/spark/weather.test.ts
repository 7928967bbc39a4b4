import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'vitest';
import { parseDocument } from 'yaml';
import { expectSameTables, tablesOf } from '#support/spark/compare-lakes';
import { hasSharedData, sharedPath } from '#support/paths';
import { WEATHER_EVENTS } from '../../pipelines/weather/events.ts';
import { epoch, jsonLines, reading } from '../../pipelines/weather/workspace.ts';
import { expectEnginesAgree, runOn, sparkWorkspace } from './both-engines.ts';

const NOON = epoch('2024-03-10T12:00');

/** Records that the engines' own casts, trims and JSON readers would take differently. */
const AWKWARD =
  jsonLines([
    ...[{ temp: '72F' }, { speed: '1_0' }, { speed: 'NaN' }, { dt: '1.71E+09' }, { rain: 'heavy' }].map(
      (values) => reading('Faulty', NOON, values),
    ),
    reading('\u00a0', NOON),
    reading('Twice\u00a0', NOON + 60, { temp: '10,5', deg: 350 }),
    reading('Twice', NOON + 1860, { temp: 280, deg: 10, rain: { '3h': 0.00001 } }),
    { _airbyte_ab_id: 'id', _airbyte_data: reading('Wrapped', NOON) },
    { dt: NOON, city_name: 'Bare' },
  ]) + `{"dt":${NOON}.0,"city_name":"Float"}\n`;

it.skipIf(!hasSharedData())('weather is the same on both engines, and each continues the other', async () => {
  const patagonia = readFileSync(sharedPath('data/weather/Patagonia_-41.json'), 'utf8');
  const [known] = JSON.parse(patagonia);
  await expectEnginesAgree({
    pipeline: 'weather',
    first: {
      'Patagonia_-41.json': patagonia,
      'awkward.jsonl': AWKWARD,
      'city-são-paulo/units=imperial/a.jsonl': jsonLines([reading('Ignored', NOON, { temp: 70 })]),
      "city=St. John's%2FNL+/a.jsonl": jsonLines([reading('Ignored', NOON)]),
    },
    later: {
      'later.jsonl': jsonLines([
        { ...known, wind: { speed: 30, deg: 10 } },
        reading('Patagonia', '2025-09-01T12:00'),
        reading('Faulty', NOON, { humidity: 101 }),
      ]),
    },
    laterRows: { 'staging.weather_readings': 3, 'silver.weather_observations': 2 },
    allowances: { ignore: ['_loaded_at'] },
  });
});

it("weather reads the stream's events, and follows its params, in the same way on both engines", async () => {
  const request = {
    select: ['+gold.q4_today_vs_last_year'],
    params: {
      daylight: 'solar',
      day_boundary: 'local',
      baseline_year: '2025',
      compare_date: '2025-08-01',
      cities: "Oslo,Lima,St. John's",
      months: '8',
      use_sample: 'false',
    },
  };
  const [reference, onSpark] = [await sparkWorkspace('weather'), await sparkWorkspace('weather')];
  for (const { root, write } of [reference, onSpark]) {
    // With no broker here, the events reach the stream's table from a file, and like Kafka's they load locally.
    const file = 'pipelines/weather/pipeline.yml';
    const pipeline = parseDocument(readFileSync(join(root, file), 'utf8'));
    pipeline.setIn(['sources', 'openweather', 'files'], { path: '*.csv' });
    pipeline.setIn(['sources', 'openweather_stream', 'files'], { path: '*.jsonl' });
    pipeline.setIn(['sources', 'openweather_stream', 'engine'], 'duckdb');
    write({ [file]: String(pipeline), 'inbox/weather/events.jsonl': WEATHER_EVENTS.join('\n') });
  }
  const run = await runOn(reference, 'duckdb', request);
  await runOn(onSpark, 'spark', request, ['bronze.openweather_stream']);
  await expectSameTables(onSpark, reference, tablesOf(run, 'staging', 'silver', 'gold'), {
    ignore: ['_loaded_at'],
  });
});
