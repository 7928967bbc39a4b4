import { describe, expect, test } from 'vitest';
import { epoch, reading, weatherWorkspace } from './workspace.ts';

const hour = (index, temp, city = 'Quito') =>
  reading(city, epoch('2024-05-01T00:00') + 3600 * index, { temp });
const statuses = (run) => [...new Set(run.steps.map((step) => step.status))];

describe('loading weather over several runs', () => {
  const workspace = weatherWorkspace();
  const state = () =>
    workspace.read({
      silver: 'select * exclude (_loaded_at) from silver.weather_observations order by city, event_ts',
      days: 'select city_key, city_name, hours_observed, max_temp from gold.fact_weather_daily order by city_name',
    });

  test('an empty inbox builds empty tables', async () => {
    await workspace.init();
    const { steps } = await workspace.run();
    const gold = steps.filter((step) => step.name.startsWith('gold.'));
    expect(gold).toMatchObject(Array(14).fill({ status: 'built', rows: 0 }));
  });

  test('a later load replaces its own readings and leaves the rest of the day', async () => {
    workspace.drop({ 'day.json': JSON.stringify(Array.from({ length: 23 }, (_, index) => hour(index, 10))) });
    await workspace.run();
    const before = await state();
    workspace.drop({
      'a-late.json': JSON.stringify([
        hour(23, 11),
        hour(5, 12),
        hour(5, 13),
        hour(6, 14),
        hour(0, 9, 'Accra'),
      ]),
      'b-late.json': JSON.stringify([hour(6, 15), reading('Quito', hour(7).dt, { humidity: 500 })]),
    });
    await workspace.run();
    const after = await state();

    const changed = { 5: 12, 6: 15, 23: 11 };
    expect(after.silver.slice(1).map((row) => row.temp)).toEqual(
      Array.from({ length: 24 }, (_, index) => changed[index] ?? 10),
    );
    expect(after.days[1]).toEqual({ ...before.days[0], hours_observed: 24, max_temp: 15 });
  });

  test('a second run changes nothing', async () => {
    expect(statuses(await workspace.run())).toEqual(['unchanged']);
  });

  test('rebuilding from bronze gives what the merges gave', async () => {
    const merged = await state();
    await workspace.run({}, ['--full-refresh']);
    expect(await state()).toEqual(merged);
  });

  test('broken files are named, change no table and hold back no other file', async () => {
    const before = await state();
    workspace.drop({
      'truncated.json': JSON.stringify([hour(1, 30), hour(2, 30), hour(3, 30)]).slice(0, -40),
      'unreadable.parquet': 'PAR1 and then no Parquet at all',
      'good.json': JSON.stringify([hour(0, 20, 'Zagreb')]),
    });
    const { stderr } = await workspace.run();
    expect(stderr).toContain('truncated.json');
    expect(stderr).toContain('unreadable.parquet');
    expect((await state()).silver).toEqual([
      ...before.silver,
      expect.objectContaining({ city: 'Zagreb', temp: 20 }),
    ]);
  });
});

describe('the weather sample', () => {
  const workspace = weatherWorkspace();

  test('answers every question for two cities and two years, without a warning', async () => {
    await workspace.init({ sample: true });
    const { steps, stderr } = await workspace.run();
    expect(stderr).not.toMatch(/warn/i);
    const rows = Object.fromEntries(steps.map((step) => [step.name, step.rows]));
    expect(rows).toMatchObject({
      'silver.weather_observations': 2 * 731 * 24,
      'silver.weather_observations_rejected': 0,
      'gold.q1_solar_hour_by_month': 2 * 24 * 13,
      'gold.q4_today_vs_last_year': 2 * 731,
      'gold.q5_best_days_topk': 2 * 24 * 5,
    });
  });

  test('is pointed out once a city has real readings, and can be switched off', async () => {
    workspace.drop({ 'real.json': JSON.stringify([hour(0, 3, 'Patagonia')]) });
    expect((await workspace.run()).stderr).toContain('Patagonia has both sample and real readings');
    expect((await workspace.run({ use_sample: false })).stderr).not.toMatch(/warn/i);
    const { days } = await workspace.read({
      days: 'select city_name, max_temp from gold.fact_weather_daily',
    });
    expect(days).toEqual([{ city_name: 'Patagonia', max_temp: 3 }]);
  });
});
