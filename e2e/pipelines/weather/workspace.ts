import { mkdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { json } from 'node:stream/consumers';
import { afterAll, expect } from 'vitest';
import { tarn } from '#support/cli';
import { makeTempDirectory, removeDirectory, writeFiles } from '#support/temp';
import { streamQuery } from '../../../electron/engine/query/stream-query.ts';
import { jsonText } from '../../../electron/engine/query/text-formats.ts';
import { createWorkspace } from '../../../electron/engine/run/sample/create-workspace.ts';
import { openLakehouse } from '../../../electron/engine/workspace/lakehouse.ts';
import { expectRows } from '../rows.ts';

/** A weather workspace for one suite, removed after it. Call `init` before anything else. */
export function weatherWorkspace() {
  const root = makeTempDirectory();
  const inbox = join(root, 'inbox/weather');
  afterAll(() => removeDirectory(root));
  return {
    root,
    inbox,
    init: ({ sample = false } = {}) => createWorkspace(root, { templates: ['weather'], sample }),
    drop: (files) => writeFiles(inbox, files),
    move(from, to) {
      mkdirSync(dirname(join(inbox, to)), { recursive: true });
      renameSync(join(inbox, from), join(inbox, to));
    },
    async run(params = {}, flags = []) {
      const settings = Object.entries(params).flatMap(([name, value]) => [
        '--param',
        `${name}=${String(value)}`,
      ]);
      const { code, stdout, stderr } = await tarn(root, ['run', '--json', ...settings, ...flags]);
      expect(code, stderr).toBe(0);
      return { ...JSON.parse(stdout), stderr };
    },
    /** The rows of several queries, by name. */
    async read(queries) {
      const lakehouse = await openLakehouse(root);
      try {
        const results = {};
        for (const [name, query] of Object.entries(queries)) {
          results[name] = await streamQuery(lakehouse, query, (result) => json(jsonText(result)));
        }
        return results;
      } finally {
        lakehouse.close();
      }
    },
  };
}

export const epoch = (time: string) => Date.parse(`${time}Z`) / 1000;

/** A History Bulk record with ordinary weather, but for the values given. */
export function reading(city, time, values = {}) {
  const { temp = 15, humidity = 60, pressure = 1010, dew_point, speed = 4, deg = 90, ...rest } = values;
  const { clouds = 50, condition = 'Clouds', ...others } = rest;
  return {
    dt: typeof time === 'string' ? epoch(time) : time,
    timezone: 0,
    city_name: city,
    lat: 10,
    lon: 20,
    main: { temp, humidity, pressure, dew_point },
    wind: { speed, deg },
    clouds: { all: clouds },
    weather: [{ main: condition, description: condition.toLowerCase() }],
    ...others,
  };
}

export const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

/** For files without quoted cells. */
export function parseCsv(text: string) {
  const [header, ...lines] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return lines.map((cells) => Object.fromEntries(header.map((name, index) => [name, cells[index]])));
}

/** Compares every row of each gold table named in `expected`, in any order. */
export async function expectGold(workspace, expected, where = 'true') {
  const names = Object.keys(expected);
  const actual = await workspace.read(
    Object.fromEntries(names.map((name) => [name, `from gold.${name} where ${where}`])),
  );
  const key = (row) =>
    [row.city_name, row.year, row.month, row.rank, row.date, row.local_hour, row.weather_main].join();
  const sorted = (rows) => rows.toSorted((a, b) => key(a).localeCompare(key(b)));
  for (const name of names) expectRows(sorted(actual[name]), sorted(expected[name]));
}
