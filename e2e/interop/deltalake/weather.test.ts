import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { sql, tarn, tarnJson } from '#support/cli';
import { tempDatabase, tempDirectory } from '#support/fixtures';
import { writeFiles } from '#support/temp';
import { identifier, literal } from '../../../electron/engine/compute/sql.ts';
import { deltalakePeer } from './peer.ts';

const DELTA_TYPES = {
  BOOLEAN: 'boolean',
  SMALLINT: 'short',
  INTEGER: 'integer',
  BIGINT: 'long',
  HUGEINT: 'decimal(38,0)',
  DOUBLE: 'double',
  VARCHAR: 'string',
  JSON: 'string',
  DATE: 'date',
  TIMESTAMP: 'timestamp_ntz',
  'TIMESTAMP WITH TIME ZONE': 'timestamp',
};

const READING = {
  dt: 1767268800,
  timezone: -18000,
  name: 'Riohacha',
  coord: { lat: 11.538415, lon: -72.916784 },
  main: { temp: 29.5, feels_like: 33, pressure: 1011, humidity: 70 },
  clouds: { all: 20 },
  wind: { speed: 7.2, deg: 80 },
  weather: [{ main: 'Clouds', description: 'few clouds' }],
};

let ask;
beforeAll(async () => {
  ask = await deltalakePeer();
});

/** The number of rows, and a digest of every value's text that does not depend on their order. */
function digest({ name, columns }, from) {
  const values = columns.map((column) => `${identifier(column.name)}::VARCHAR`);
  return `SELECT ${literal(name)} AS name, count(*)::INT AS rows, 'x' || sum(hash([${values.join()}]::VARCHAR)) AS digest FROM ${from}`;
}

/** Runs the pipeline, and gives every table as the command line shows it. */
async function runAndLook(workspace) {
  await tarnJson(workspace, ['run', '--json']);
  const tables = await tarnJson(workspace, ['tables', '--json']);
  const digests = await sql(workspace, tables.map((table) => digest(table, table.name)).join(' UNION ALL '));
  return tables.map((table) => ({ ...table, shown: digests.find(({ name }) => name === table.name) }));
}

test(
  'deltalake reads every weather table as Tarn shows it, now and one run ago',
  { timeout: 300_000 },
  async () => {
    const scratch = tempDirectory();
    const workspace = join(scratch, 'workspace');
    expect(await tarn(scratch, ['init', workspace, '--template', 'weather'])).toMatchObject({ code: 0 });
    const before = await runAndLook(workspace);
    writeFiles(workspace, { 'inbox/weather/sample/one-more.json': JSON.stringify(READING) });
    const after = await runAndLook(workspace);

    const silver = (tables) => tables.find(({ name }) => name === 'silver.weather_observations');
    expect(silver(after).rows).toBe(silver(before).rows + 1);
    const gold = after.filter(({ name }) => name.startsWith('gold.'));
    expect(gold.filter(({ version, rows }) => version > 0 && rows > 0).length).toBeGreaterThanOrEqual(7);

    const tables = [...before, ...after];
    const requests = tables.map(({ name, version }, index) => ({
      action: 'read',
      path: join(workspace, 'lake', ...name.split('.')),
      version: index < before.length ? version : undefined,
      saveTo: join(scratch, `${index}.parquet`),
    }));
    const answers = await ask(...requests);
    const { session } = await tempDatabase();
    for (const [index, table] of tables.entries()) {
      const columns = table.columns.map(({ name, type }) => [name, DELTA_TYPES[type] ?? type.toLowerCase()]);
      expect(answers[index], table.name).toMatchObject({ version: table.version, columns });
      const [read] = await session.rows(digest(table, `read_parquet(${literal(requests[index].saveTo)})`));
      expect(read).toEqual(table.shown);
    }
  },
);
