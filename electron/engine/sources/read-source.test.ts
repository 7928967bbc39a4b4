import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hasSharedData, sharedPath } from '#support/paths';
import { loadFiles, tempInbox } from '#support/source-inbox';
import { emptySelect } from './complete-rows.ts';

test.each(['record', 'columns'])(
  'a source with keep: %s and no data has the columns of a load',
  async (keep) => {
    const { session, config, table, load, drop } = await tempInbox({}, { keep });
    expect(await load()).toMatchObject({ inputs: [], warnings: [], rows: [] });
    drop({ 'none.json': '[]' });
    expect((await load()).loaded).toMatchObject({ rows: 0 });
    expect(await session.describe(await emptySelect(config, { session, table }))).toEqual(table.columns);
    expect(await session.count(await emptySelect(config, { session, table }))).toBe(0);
  },
);

describe.skipIf(!hasSharedData())('real OpenWeather files', () => {
  const read = (name) => readFileSync(sharedPath('data/weather', name), 'utf8');

  test.each(['Patagonia_-41.json', 'london_2020-07_kelvin.json', 'multi_city_snapshot.json'])(
    '%s',
    async (name) => {
      const expected = JSON.parse(read(name));
      const records = await loadFiles({ [name]: read(name) }, { keep: 'record' });
      expect(records.rows.map(({ record }) => JSON.parse(record))).toEqual(expected);
      const { rows } = await loadFiles({ [name]: read(name) });
      expect(rows.map(({ main }) => main.temp)).toEqual(expected.map(({ main }) => main.temp));
    },
  );

  test.each(['jfk_2023-07_2024-07_imperial.csv', 'newyork_2017-03_legacy_kelvin.csv'])('%s', async (name) => {
    const [header, ...lines] = read(name)
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','));
    const records = await loadFiles({ [name]: read(name) }, { keep: 'record' });
    expect(records.rows.map(({ record }) => JSON.parse(record))).toEqual(
      lines.map((cells) => Object.fromEntries(header.map((key, index) => [key, cells[index] || null]))),
    );
    const { rows } = await loadFiles({ [name]: read(name) });
    expect(rows.map(({ temp }) => temp)).toEqual(lines.map((cells) => Number(cells[header.indexOf('temp')])));
  });
});
