import { expect } from 'vitest';
import { epoch, reading } from './workspace.ts';

const NOON = epoch('2025-08-01T12:00:00');
const flat = (city, values) => ({
  city,
  lat: 1,
  lon: 2,
  humidity: 50,
  pressure: 1000,
  wind_speed: 5,
  ...values,
});

/** Events of the weather topic, in the order in which they are sent. */
export const WEATHER_EVENTS = [
  { ...reading(undefined, NOON, { temp: 11 }), name: 'Oslo', timezone: 7200 },
  flat('Lima', { ts: NOON, datetime_utc: '2025-08-01T12:00:00', temp_c: 17 }),
  flat('Lima', { ts: NOON + 0.5, temp_c: 18 }),
  flat('São Paulo/SP', { datetime_utc: '2025-08-01T22:00:00-03:00', temp_c: 19 }),
  flat('Quito', { ts: NOON * 1000, datetime_utc: '2025-08-01 12:00:00', temp_c: 20 }),
  flat('Quito', { ts: NOON + 60, temp_c: 290 }),
  flat('Quito', { ts: 'soon', temp_c: 20 }),
  flat('', { ts: NOON, temp_c: 20 }),
].map((event) => JSON.stringify(event));

/** What they must give, even when the param `units` is imperial. */
export async function expectWeatherEvents({ rows }) {
  const values = async (sql) => (await rows(sql)).map(Object.values);
  expect(
    await values(
      `select distinct city, date from bronze.openweather_stream where date < '2025-09-01' order by all`,
    ),
  ).toEqual([
    ['Lima', '2025-08-01'],
    ['Oslo', '2025-08-01'],
    ['Quito', '2025-08-01'],
    ['São Paulo/SP', '2025-08-02'],
    [null, '2025-08-01'],
  ]);
  expect(
    await values(`select city, epoch(event_ts), local_hour, temp, wind_speed, src_system
      from silver.weather_observations order by city`),
  ).toEqual([
    ['Lima', NOON, 12, 18, 5, 'stream'],
    ['Oslo', NOON, 14, 11, 4, 'stream'],
    ['Quito', NOON, 12, 20, 5, 'stream'],
    ['São Paulo/SP', NOON + 13 * 3600, 1, 19, 5, 'stream'],
  ]);
  expect(await values('select reject_reason from silver.weather_observations_rejected order by all')).toEqual(
    [['dt is not a whole number: soon'], ['no city'], ['temp is outside -90..60: 290']],
  );
}
