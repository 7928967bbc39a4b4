import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { Database } from '../../../electron/engine/compute/database.ts';
import { literal } from '../../../electron/engine/compute/sql.ts';
import { expectRows } from '../rows.ts';
import { epoch, jsonLines, reading, weatherWorkspace } from './workspace.ts';

const NOON = epoch('2024-03-10T12:00');

const reply = (name) => ({
  coord: { lon: 3.5, lat: 50.25 },
  weather: [
    { main: 'Rain', description: 'Leichter Regen' },
    { main: 'Mist', description: 'Trüb' },
  ],
  main: { temp: 7.5, pressure: 1000, humidity: 90 },
  wind: { speed: 6, deg: 200 },
  clouds: { all: 80 },
  rain: { '1h': 0.4 },
  dt: NOON + 317,
  timezone: 19800,
  name,
});

// At 30 °F a dew point of 20 °F is 66 % humidity; at -1.1 °C, so is one of -6.7 °C.
const winter = (city, temp, dew_point) =>
  JSON.stringify(
    [0, 1, 2].map((hour) => reading(city, NOON + 3600 * hour, { temp, dew_point, humidity: 66 })),
  );

const badValues = [
  [{ dt: null }, 'no time'],
  [{ dt: '1.71E+09' }, 'dt is not a whole number'],
  [{ dt: NOON * 1000 }, 'dt is outside'],
  [{ city_name: ' ' }, 'no city'],
  [{ temp: 'warm' }, 'temp is not a number: warm'],
  [{ speed: 'NaN' }, 'wind_speed is not a number'],
  [{ timezone: 'CET' }, 'timezone is not a whole number'],
  [{ temp: 61 }, 'temp is outside'],
  [{ humidity: 101 }, 'humidity is outside'],
  [{ clouds: -1 }, 'clouds is outside'],
  [{ pressure: 299 }, 'pressure is outside'],
  [{ speed: 121 }, 'wind_speed is outside'],
  [{ rain: { '1h': -1 } }, 'rain_1h is negative'],
  [{ rain: 'heavy' }, 'rain is not an object'],
];

async function writeAirbyteParquet(inbox) {
  const database = await Database.open();
  const session = await database.openSession();
  const columns = (wrap) => `'id' as _airbyte_raw_id, ${NOON + 317} as dt, 19800 as timezone,
    ${wrap}({lon: 3.5, lat: 50.25}) as coord, ${wrap}([{main: 'Rain', description: 'Leichter Regen'}]) as weather,
    ${wrap}({temp: 7.5, pressure: 1000, humidity: 90}) as main, ${wrap}({speed: 6, deg: 200}) as wind,
    ${wrap}({'all': 80}) as clouds, ${wrap}({_1h: 0.4}) as rain`;
  await session.run(`create macro as_text(value) as to_json(value)::varchar`);
  for (const [name, wrap] of [
    ['Structs', ''],
    ['Texts', 'as_text'],
  ]) {
    await session.run(
      `copy (select ${columns(wrap)}, '${name}' as name) to ${literal(join(inbox, `${name}.parquet`))}`,
    );
  }
  await session.close();
  database.close();
}

describe('what the weather pipeline reads', () => {
  const workspace = weatherWorkspace();
  let run, tables;
  const silver = (city) => tables.silver.filter((row) => row.city === city);
  const hours = (city) => tables.hours.filter((row) => row.city_name === city);
  const reasons = (file) =>
    tables.rejected.filter((row) => row._source_file === file).map((row) => row.reject_reason);

  beforeAll(async () => {
    await workspace.init();
    workspace.drop({
      'one.json': JSON.stringify(reply('Object'), null, 2),
      'airbyte.jsonl.gz': gzipSync(jsonLines([{ _airbyte_ab_id: 'id', _airbyte_data: reply('Gzip') }])),
      'city-são-paulo/2024/a.json': JSON.stringify(reply('Ignored')),
      "city-outer/city=St. John's%2FNL/a.json": JSON.stringify(reply('Ignored')),
      'city-named-file.json': JSON.stringify(reply('Payload')),
      'fahrenheit.json': winter('Fargo', 30, 20),
      'celsius.json': winter('Oslo', -1.1, -6.7),
      'units=imperial/winter.json': winter('Duluth', 30, 20.01),
      'units=imperial/kelvin.json': JSON.stringify([reading('Kelvin', NOON, { temp: 280 })]),
      'excel.csv': `\uFEFFDT;City Name;Temp;PRESSURE;Wind Speed;WEATHER_MAIN\r\n${NOON};McAllen;21,5;1010;3,25;Clear\r\n${NOON + 3600};McAllen;#N/A;1010;3;Clear\r\n`,
      'renamed.csv': `dt,city_name,temp,pressure,viento\n${NOON},Cádiz,20,1010,5\n`,
      'bad-values.jsonl': jsonLines([
        ...badValues.map(([values]) => reading('Faulty', NOON, values)),
        // Enough good rows that one hot reading is under 1 % of the file.
        ...Array.from({ length: 100 }, (_, hour) => reading('Faulty', NOON + 3600 * hour)),
      ]),
      'edges.jsonl': jsonLines([
        reading('Edges', NOON, {
          clouds: 20,
          speed: 12,
          humidity: 39,
          rain: { '3h': 3 },
          snow: { '1h': 0.5, '3h': 9 },
        }),
        reading('Twice', NOON + 60, { temp: 10, deg: 350 }),
        reading('Twice', NOON + 1860, { temp: 20, deg: 10 }),
        { dt: NOON, city_name: 'Bare' },
      ]),
    });
    await writeAirbyteParquet(workspace.inbox);
    run = await workspace.run();
    tables = await workspace.read({
      silver: 'from silver.weather_observations order by event_ts',
      rejected: 'from silver.weather_observations_rejected order by _source_row',
      hours: 'from gold.fact_weather_hourly order by event_ts',
      dates: "from gold.dim_date where date = '2024-03-10'",
    });
  });

  test.each([
    ['Object', 'manual'],
    ['Gzip', 'airbyte'],
    ['Structs', 'airbyte'],
    ['Texts', 'airbyte'],
  ])('a current-weather reply (%s)', (city, src_system) => {
    expectRows(silver(city), [
      {
        src_system,
        event_ts: '2024-03-10T12:05:17',
        local_ts: '2024-03-10T17:35:17',
        local_hour: 17,
        lat: 50.25,
        lon: 3.5,
        temp: 7.5,
        wind_speed: 6,
        clouds_pct: 80,
        rain_1h: 0.4,
        weather_main: 'Rain',
        weather_desc: 'Leichter Regen',
        solar_potential_raw: 0.2,
        solar_source: 'clouds',
        air_density: 100000 / (287.058 * 280.65),
      },
    ]);
  });

  test('the innermost city folder names the city, and a file name does not', () => {
    expect(['São Paulo', "St. John's/NL", 'Payload', 'Ignored'].map((city) => silver(city).length)).toEqual([
      1, 1, 1, 0,
    ]);
  });

  test('a Fahrenheit winter is told from a Celsius one by its dew points', () => {
    expect(silver('Fargo')).toEqual([]);
    expect(reasons('fahrenheit.json')).toEqual(Array(3).fill(expect.stringContaining('dew points')));
    expect(run.stderr).toContain('inbox/weather/fahrenheit.json');
    expectRows(silver('Oslo'), Array(3).fill({ temp: -1.1, wind_speed: 4 }));
    expectRows(silver('Duluth'), Array(3).fill({ temp: -10 / 9, wind_speed: 1.78816 }));
  });

  test('kelvin is recognised whatever the folder says', () => {
    expectRows(silver('Kelvin'), [{ temp: 6.85, wind_speed: 4 }]);
  });

  test('a CSV saved by a spreadsheet keeps its values', () => {
    expectRows(silver('McAllen'), [{ temp: 21.5, wind_speed: 3.25, weather_main: 'Clear' }]);
    expect(reasons('excel.csv')).toEqual([expect.stringContaining('temp is not a number')]);
  });

  test('a file whose wind column is not recognised is named', () => {
    expect(run.stderr).toMatch(/renamed\.csv.*wind speed/);
  });

  test('each bad value is rejected with its reason, and the rest of the file loads', () => {
    expect(reasons('bad-values.jsonl')).toEqual(
      badValues.map(([, reason]) => expect.stringContaining(reason)),
    );
    expect(silver('Faulty')).toHaveLength(100);
    expect(run.stderr).toContain('inbox/weather/bad-values.jsonl');
  });

  test('bands include their lower edge, and 3h stands in for a missing 1h', () => {
    expectRows(silver('Edges'), [
      { cloud_bin: '20-40', wind_bin: '12+', humidity_bin: '0-40', rain_1h: 1, snow_1h: 0.5, precip_1h: 1.5 },
    ]);
  });

  test('readings in one hour are averaged, directions as vectors', () => {
    expectRows(hours('Twice'), [
      { event_ts: '2024-03-10T12:00:00', n_readings: 2, temp: 15, wind_deg: 0, sector_name: 'N' },
    ]);
  });

  test('a lone reading scores 0, and a missing measurement has no score', () => {
    expectRows(hours('Edges'), [{ solar_norm: 0, wind_norm: 0, rps_hour: 0 }]);
    expectRows(hours('Bare'), [
      { solar_norm: null, wind_norm: null, rps_hour: null, sector_name: null, weather_main: 'Unknown' },
    ]);
  });

  test('the date dimension counts weekdays from Monday', () => {
    expectRows(tables.dates, [{ date_key: 20240310, quarter: 1, day_of_week: 7, is_weekend: true }]);
  });
});
