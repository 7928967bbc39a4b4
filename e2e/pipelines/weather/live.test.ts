import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { hasSharedData, sharedPath } from '#support/paths';
import { startReplayServer } from '#support/replay-server';
import { stepOf } from '#support/workspace';
import { runPipelines } from '../../../electron/engine/run/run.ts';
import { createSecrets } from '../../../electron/engine/secrets.ts';
import { openLakehouse } from '../../../electron/engine/workspace/lakehouse.ts';
import { weatherWorkspace } from './workspace.ts';

const workspace = weatherWorkspace();

it.skipIf(!hasSharedData())(
  'fetches cities by name and by position, in metric whatever the files are',
  async () => {
    const server = await startReplayServer();
    onTestFinished(server.close);
    await workspace.init();
    const lakehouse = await openLakehouse(
      workspace.root,
      createSecrets(new Map(), { OWM_API_KEY: 'owm-0123456789' }),
    );
    onTestFinished(() => lakehouse.close());
    const params = {
      live: 'true',
      openweather_url: `${server.url}/`,
      live_cities: 'Québec,Río 100%@-41.8/-68.9,Atlantis',
      lang: 'es',
      units: 'imperial',
    };
    const run = await runPipelines(lakehouse, { params, select: ['+silver.weather_observations'] });
    expect(stepOf(run, 'bronze.openweather').error).toBeUndefined();
    expect(stepOf(run, 'bronze.openweather').warnings).toMatchObject([
      { message: expect.stringMatching(/Atlantis.*city not found/) },
    ]);

    const shared = { units: 'metric', lang: 'es', appid: 'owm-0123456789' };
    expect(server.requests.map(({ url }) => Object.fromEntries(url.searchParams))).toEqual([
      { q: 'Québec', ...shared },
      { lat: '-41.8', lon: '-68.9', ...shared },
      { q: 'Atlantis', ...shared },
    ]);
    const saved = JSON.parse(readFileSync(sharedPath('data/weather/multi_city_snapshot.json'), 'utf8'));
    const { rows } = await workspace.read({
      rows: 'select city, temp, src_system from silver.weather_observations order by city',
    });
    expect(rows).toEqual([
      { city: 'Québec', temp: saved.find(({ name }) => name === 'Québec').main.temp, src_system: 'api' },
      { city: 'Río 100%', temp: saved[0].main.temp, src_system: 'api' },
    ]);
  },
);
