import { beforeAll, describe, expect, test } from 'vitest';
import { expectRows } from '../rows.ts';
import { referenceGold } from './reference.ts';
import { epoch, expectGold, jsonLines, reading, weatherWorkspace } from './workspace.ts';

const QUOTED = "L'Aquila'); --";

/** Consecutive hours of varied weather. */
function series(city, start, count, values) {
  return Array.from({ length: count }, (_, index) => {
    const dt = epoch(start) + 3600 * index;
    const vary = (prime) => ((dt / 3600) * 37) % prime;
    return reading(city, dt, {
      temp: vary(29),
      speed: vary(101) / 8,
      deg: vary(359),
      clouds: vary(97),
      condition: ['Clear', 'Clouds', 'Rain'][vary(3)],
      rain: vary(3) === 2 ? { '3h': 1.5 } : null,
      ...values(vary),
    });
  });
}

const aquila = (vary) => ({ timezone: 3600, lat: 42.35, lon: 13.4, uv_index: vary(53) / 10 });
const london = () => ({ timezone: 0, lat: 51.507, lon: -0.128 });
const records = [
  ...series(QUOTED, '2023-06-01T00:00', 24 * 20, aquila),
  // Each of these ends on a day with too few daylight hours to be usable.
  ...series(QUOTED, '2024-06-01T00:00', 24 * 8 + 8, aquila),
  ...series(QUOTED, '2024-07-01T00:00', 24 * 2 + 7, aquila),
  ...series('London', '2024-06-20T00:00', 24 * 3, london),
  ...series('London', '2024-12-20T00:00', 24 * 2 + 11, london),
  ...series('Lima', '2024-06-01T00:00', 24 * 3, () => ({ timezone: -18000, lat: -12.05, lon: -77.04 })),
  ...series('Svalbard', '2024-12-20T00:00', 24, () => ({ timezone: 3600, lat: 78.2, lon: 15.6 })),
];

describe('the params of the weather pipeline', () => {
  const workspace = weatherWorkspace();

  beforeAll(async () => {
    await workspace.init();
    workspace.drop({ 'hours.jsonl': jsonLines(records) });
  });

  test('by default every answer agrees with a separate calculation', async () => {
    await workspace.run();
    await expectGold(workspace, referenceGold(records));
  });

  test('cities, years and months narrow the answers only; top_k and compare_date cut them', async () => {
    const params = {
      cities: [QUOTED, 'London'],
      years: [2024],
      months: [6, 12],
      top_k: 2,
      compare_date: '2024-06-03',
    };
    await workspace.run(params);
    await expectGold(workspace, referenceGold(records, params));
  });

  test('baseline_year, include_low_coverage, day_boundary and --date change the method', async () => {
    const params = { baseline_year: 2024, include_low_coverage: true, day_boundary: 'local' };
    await workspace.run(params, ['--date', '2024-06-02']);
    await expectGold(workspace, referenceGold(records, { ...params, compare_date: '2024-06-02' }));
  });

  test('daylight=solar follows sunrise and sunset; a baseline year without data is passed over', async () => {
    await workspace.run({ daylight: 'solar', baseline_year: 1999 });
    const { lit, days, baselines } = await workspace.read({
      lit: `select min(local_hour) as first, max(local_hour) as last from silver.weather_observations
            where city = 'London' and event_day = 21 and is_daylight group by event_date order by event_date`,
      days: `from gold.fact_weather_daily where date in ('2024-12-20', '2024-12-22') order by city_name, date`,
      baselines:
        "select distinct baseline_year from staging.weather_baselines where month = 6 and city_name like '%Aquila%'",
    });
    // London's solstices in UTC: 03:43 to 20:21 in June, 08:04 to 15:53 in December.
    expect(lit).toEqual([
      { first: 4, last: 20 },
      { first: 9, last: 15 },
    ]);
    expectRows(days, [
      { city_name: 'London', hours_daylight: 7, day_coverage_pct: 1 },
      { city_name: 'London', hours_daylight: 2, day_coverage_pct: 2 / 7, coverage_quality: 'partial' },
      { city_name: 'Svalbard', hours_daylight: 0, solar_idx_day: null, coverage_quality: 'good' },
    ]);
    expect(baselines).toEqual([{ baseline_year: 2023 }]);
  });
});
