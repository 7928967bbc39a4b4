import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { hasSharedData, sharedPath } from '#support/paths';
import { expectRows } from '../rows.ts';
import { referenceGold } from './reference.ts';
import { expectGold, parseCsv, weatherWorkspace } from './workspace.ts';

const PATAGONIA = 'Patagonia_-41.json';
const JFK = 'jfk_2023-07_2024-07_imperial.csv';
const LONDON = 'london_2020-07_kelvin.json';
const NEW_YORK = 'newyork_2017-03_legacy_kelvin.csv';
const SNAPSHOT = 'multi_city_snapshot.json';

const text = (name) => readFileSync(sharedPath('data/weather', name), 'utf8');
const published = (question) => parseCsv(text(`expected/${question}_2024-08.csv`));
const firstOfEachTime = (rows) =>
  [...new Map(rows.toReversed().map((row) => [row.dt, row])).values()].sort((a, b) => a.dt - b.dt);

function expectWithin(actual, expected, tolerance) {
  expect(Math.abs(actual - Number(expected)), `${actual} against ${expected}`).toBeLessThanOrEqual(tolerance);
}

describe.skipIf(!hasSharedData())('weather on real OpenWeather files', () => {
  const workspace = weatherWorkspace();
  let firstRun, secondRun, refused, august, silver;

  beforeAll(async () => {
    await workspace.init();
    workspace.drop(
      Object.fromEntries([PATAGONIA, JFK, LONDON, NEW_YORK, SNAPSHOT].map((name) => [name, text(name)])),
    );
    firstRun = await workspace.run();
    refused = await workspace.read({
      files: 'select distinct _source_file from silver.weather_observations order by 1',
      reasons:
        'select _source_file, reject_reason, count(*) n from silver.weather_observations_rejected group by all order by 1',
    });
    workspace.move(JFK, `units=imperial/${JFK}`);
    workspace.move(NEW_YORK, `city-new-york/${NEW_YORK}`);
    secondRun = await workspace.run();

    const answer = (table, order) =>
      `from gold.${table} where city_name = 'Patagonia' and year = 2024 and month = 8 order by ${order}`;
    august = await workspace.read({
      q1: answer('q1_solar_hour_by_month', 'local_hour'),
      q2: answer('q2_wind_patterns', 'local_hour'),
      q3: answer('q3_weather_main', 'weather_main'),
      q4: "from gold.q4_today_vs_last_year where city_name = 'Patagonia' and date = '2025-08-01'",
      best: answer('q5_best_days_topk', 'rank'),
      worst: answer('q5_worst_days_topk', 'rank'),
      q6: answer('q6_wind_sector_topk', 'wind_power_wm2_avg desc'),
      hottest: answer('q7_hottest_topk', 'rank'),
      coldest: answer('q7_coldest_topk', 'rank'),
      totals:
        "select count(*) n, count(distinct event_date) n_days from silver.weather_observations where city = 'Patagonia'",
    });
    const rowsOf = (file, order = 'event_ts') =>
      `select epoch(event_ts) dt, city, lat, lon, timezone_off, temp, feels_like, humidity, pressure, wind_speed, clouds_pct, weather_main
       from silver.weather_observations where ends_with(_source_file, '${file}') order by ${order}`;
    silver = await workspace.read({
      jfk: rowsOf(JFK),
      london: rowsOf(LONDON),
      newYork: rowsOf(NEW_YORK),
      snapshot: rowsOf(SNAPSHOT, '_source_row'),
    });
  });

  test('Patagonia has 8,784 readings on 366 days', () => {
    expect(august.totals).toEqual([{ n: 8784, n_days: 366 }]);
  });

  test.each([
    ['q1', 'solar_idx_mean', 0.02],
    ['q2', 'wind_power_wm2_mean', 0.006],
  ])('%s matches the published %s of every hour', (question, column, tolerance) => {
    const expected = published(question);
    expect(august[question].map((row) => row.local_hour)).toEqual(
      expected.map((row) => Number(row.local_hour)),
    );
    expected.forEach((row, index) => expectWithin(august[question][index][column], row[column], tolerance));
  });

  test('q3 matches the published conditions, which are those of 24 hours or more', () => {
    const shown = august.q3.filter((row) => row.n_hours >= 24);
    expect(shown).toMatchObject(
      published('q3').map((row) => ({
        weather_main: row.weather_main,
        n_hours: Number(row.n_hours),
        n_days: Number(row.n_days),
        rps_reduction_confident: row.rps_reduction_confident === 'true',
      })),
    );
    published('q3').forEach((row, index) => expectWithin(shown[index].rps_delta_pct, row.rps_delta_pct, 0.3));
  });

  test('q4 compares 1 August 2025 with a year earlier', () => {
    expectRows(august.q4, [{ rps_today: 0.236732, rps_last_year: 0.317737 }]);
  });

  test.each([
    ['q5', 'best', 'max_temp'],
    ['q5', 'worst', 'max_temp'],
    ['q7', 'hottest', 'max_temp'],
    ['q7', 'coldest', 'min_temp'],
  ])('%s lists the published %s days in order', (question, list, temperature) => {
    const expected = published(question).filter((row) => row.list === list);
    expect(august[list]).toMatchObject(
      expected.map(({ date, coverage_quality }) => ({ date, coverage_quality })),
    );
    expected.forEach((row, index) => {
      const day = august[list][index];
      expectWithin(day.rps_day, row.rps_day, 0.007);
      expectWithin(day[temperature], row.temp ?? row.max_temp, 0.06);
      expectWithin(day.avg_clouds, row.avg_clouds, 0.5);
      if (question === 'q7') return;
      expectWithin(day.min_temp, row.min_temp, 0.06);
      expectWithin(day.solar_idx_day, row.solar_idx_day, 0.02);
      expectWithin(day.wind_idx_day, row.wind_idx_day, 0.007);
      expect(day.hours_daylight).toBe(Number(row.daylight_hours));
    });
  });

  test('q6 matches the published sectors', () => {
    const expected = published('q6');
    expect(august.q6).toMatchObject(
      expected.map((row) => ({
        sector_name: row.sector_name,
        n_hours: Number(row.n_hours),
        n_days: Number(row.n_days),
      })),
    );
    expected.forEach((row, index) => {
      expectWithin(august.q6[index].wind_power_wm2_avg, row.wind_power_wm2_avg, 0.06);
      expectWithin(100 * august.q6[index].sector_hours_share, row.share_pct, 0.06);
    });
  });

  test('files that are not metric or name no city are refused by name, with the remedy, until they are moved', () => {
    expect(refused.files.map((row) => row._source_file)).toEqual([PATAGONIA, LONDON, SNAPSHOT]);
    expect(refused.reasons).toEqual([
      { _source_file: JFK, reject_reason: expect.stringContaining('cannot be metric'), n: 10216 },
      { _source_file: NEW_YORK, reject_reason: 'no city', n: parseCsv(text(NEW_YORK)).length },
    ]);
    for (const words of [JFK, NEW_YORK, 'units=imperial/', 'city folder'])
      expect(firstRun.stderr).toContain(words);
    expect(secondRun.stderr).not.toMatch(/cannot be metric|city folder/);
  });

  test('the imperial export is converted, and the first row of a repeated hour is kept', () => {
    expect(silver.jfk).toHaveLength(9528);
    expectRows(
      silver.jfk,
      firstOfEachTime(parseCsv(text(JFK))).map((row) => ({
        dt: Number(row.dt),
        timezone_off: Number(row.timezone),
        temp: (row.temp - 32) / 1.8,
        feels_like: (row.feels_like - 32) / 1.8,
        wind_speed: (row.wind_speed * 1609.344) / 3600,
        weather_main: row.weather_main,
      })),
    );
  });

  test('kelvin is converted, in JSON and in the older CSV', () => {
    expectRows(
      silver.london,
      firstOfEachTime(JSON.parse(text(LONDON))).map(({ dt, main, wind }) => ({
        dt,
        city: 'London',
        temp: main.temp - 273.15,
        feels_like: main.feels_like - 273.15,
        wind_speed: wind.speed,
      })),
    );
    expectRows(
      silver.newYork,
      firstOfEachTime(parseCsv(text(NEW_YORK))).map((row) => ({
        dt: Number(row.dt),
        city: 'New York',
        lat: null,
        timezone_off: 0,
        temp: row.temp - 273.15,
        feels_like: null,
        wind_speed: Number(row.wind_speed),
        clouds_pct: Number(row.clouds_all),
      })),
    );
  });

  test('current-weather replies keep their city, position and exact time', () => {
    expectRows(
      silver.snapshot,
      JSON.parse(text(SNAPSHOT)).map(({ dt, name, coord, timezone, main, wind, weather }) => ({
        dt,
        city: name,
        ...coord,
        timezone_off: timezone,
        temp: main.temp,
        humidity: main.humidity,
        pressure: main.pressure,
        wind_speed: wind.speed,
        weather_main: weather[0].main,
      })),
    );
  });

  test('every month of Patagonia agrees with a separate calculation', async () => {
    await expectGold(workspace, referenceGold(JSON.parse(text(PATAGONIA))), "city_name = 'Patagonia'");
  });
});
