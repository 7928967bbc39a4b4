import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parseDocument } from 'yaml';
import { bundledWorkspace } from '../bundled.ts';
import { expectWeatherEvents, WEATHER_EVENTS } from './events.ts';

it("reads the stream's whole and flat events, always as metric", async () => {
  const workspace = await bundledWorkspace(['weather']);
  // With no broker here, the events reach the stream's table from a file.
  const file = 'pipelines/weather/pipeline.yml';
  const pipeline = parseDocument(readFileSync(join(workspace.root, file), 'utf8'));
  pipeline.setIn(['sources', 'openweather', 'files'], { path: '*.csv' });
  pipeline.setIn(['sources', 'openweather_stream', 'files'], { path: '*.jsonl' });
  workspace.write({ [file]: String(pipeline), 'inbox/weather/events.jsonl': WEATHER_EVENTS.join('\n') });

  const run = await workspace.run({
    params: { units: 'imperial' },
    select: ['+silver.weather_observations', '+silver.weather_observations_rejected'],
  });
  expect(run.status).toBe('success');
  await expectWeatherEvents(workspace);
});
