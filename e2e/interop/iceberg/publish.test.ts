import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { tempTable } from '#support/lake';
import { s3Server } from '#support/s3/store';
import { SAMPLE_ROW } from '#support/type-samples';
import { openWorkspace } from '#support/workspace';
import { exactPath, literalList } from '../../../electron/engine/compute/sql.ts';
import { compactTable } from '../../../electron/engine/lake/compaction/compact.ts';
import { icebergReader } from '../../../electron/engine/lake/iceberg/reader.ts';
import { createWorkspace } from '../../../electron/engine/run/sample/create-workspace.ts';
import { pyiceberg, rowsOf, savedRows } from './peer.ts';

const INSTALLING = { timeout: 900_000 };

/** Collects reads for pyiceberg, each with the rows that DuckDB says it must give. */
function comparison(session) {
  const scratch = tempDirectory();
  const checks = [];
  return {
    /** The metadata is copied, so that later commits leave this version to be read. */
    async add(directory, select, where = 'true', sql = where) {
      const location = join(scratch, String(checks.length));
      cpSync(join(directory, 'metadata'), join(location, 'metadata'), { recursive: true });
      const rows = await rowsOf(session, `FROM (${select}) WHERE ${sql}`);
      checks.push({ job: { location, where, out: `${location}.parquet` }, rows });
    },
    async verify() {
      const results = await pyiceberg(checks.map(({ job }) => job));
      for (const { job, rows } of checks) expect(await savedRows(session, job.out), job.where).toEqual(rows);
      return results;
    },
  };
}

const rows = (from, to) => `SELECT 9007199254740990 + i AS id, (i % 100)::TINYINT AS small, i % 2 = 0 AS even,
  (i / 10 - 1)::FLOAT AS ratio, i / 3 AS share, (i * 1.25 - 5)::DECIMAL(9,2) AS price,
  12345678901234567890.5 + i AS huge, repeat('é', 40) || i AS label, DATE '1969-12-29' + i::INT AS day,
  TIMESTAMP '2024-01-01 00:00:00.000001' + to_microseconds(i) AS seen,
  TIMESTAMPTZ '1969-12-31 23:59:59.999995Z' + to_microseconds(i) AS instant,
  {x: i, tags: ['t' || i]} AS point, MAP {'k': {n: i}} AS named, nullif('a/b ' || i % 3, 'a/b 0') AS region
  FROM range(${from}, ${to}) AS numbers(i)`;

const FILTERS = [
  'id = 9007199254740993',
  'small >= 9',
  'even = true',
  'ratio <= 0',
  'share > 3.5',
  'price = -1.25',
  `label = '${'é'.repeat(40)}7'`,
  "day < '1970-01-01'",
  "seen = '2024-01-01T00:00:00.000004'",
  "instant >= '1970-01-01T00:00:00+00:00'",
  "region = 'a/b 1'",
  'region IS NULL',
];

test('pyiceberg reads equal rows after each kind of commit, with filters', INSTALLING, async () => {
  const { table, write, session, directory } = await tempTable();
  const compare = comparison(session);
  const check = async (filters = []) => {
    const select = await table.scan(await table.latest());
    for (const where of [...filters, 'true']) await compare.add(directory, select, where);
  };
  await write(rows(0, 4), 'append', { partitionBy: ['region'] });
  await table.publishIceberg('on');
  await write(rows(4, 8));
  const early = await write(rows(8, 12));
  await check(FILTERS);
  await write(`SELECT * REPLACE (-price AS price) FROM (${rows(10, 14)})`, { kind: 'merge', key: ['id'] });
  await check(['price < -6.00']);
  await write(
    `SELECT * REPLACE ({x: 1, tags: ['u'], y: 2} AS point), 'new' AS "added é" FROM (${rows(14, 15)})`,
  );
  await check(['"added é" IS NULL', `"added é" = 'new'`]);
  await write(`SELECT * EXCLUDE (label) REPLACE (small::BIGINT AS small) FROM (${rows(15, 16)})`, 'append', {
    onSchemaChange: 'sync',
  });
  await check(['small = 15']);
  await (await table.stageRestore(await table.latest(), early)).commit({});
  await check();
  for (let start = 20; start < 50; start += 3) await write(rows(start, start + 1));
  expect(await compactTable(table, session, { scope: 'piled-up', smallFiles: false })).toMatchObject({
    outcome: 'compacted',
  });
  await check(FILTERS);
  await write(rows(0, 6), 'overwrite', {
    partitionBy: ['id', 'even', 'price', 'day', 'seen', 'instant', 'share'],
  });
  await check(FILTERS);
  await write(rows(0, 0), 'overwrite', { partitionBy: [] });
  await check();

  const [byId] = await compare.verify();
  // Of nine files, the ids 0 and 3 share one, and no other's range has 3 in it.
  expect(byId.files).toBe(1);
});

test('pyiceberg reads every type as it is stored', INSTALLING, async () => {
  const { table, write, session, directory } = await tempTable();
  const { files } = await write(SAMPLE_ROW);
  await table.publishIceberg('on');
  const compare = comparison(session);
  const paths = literalList(files.map(({ path }) => exactPath(join(directory, path))));
  await compare.add(directory, `FROM read_parquet(${paths}, hive_partitioning = false)`);
  expect(await compare.verify()).toHaveLength(1);
});

test('pyiceberg reads every table of the crypto pipelines', INSTALLING, async () => {
  const { root, run, lakehouse } = await openWorkspace();
  rmSync(join(root, 'tarn.yml'));
  await createWorkspace(root, { templates: ['crypto-market', 'crypto-ticks'] });
  const record = await run();
  expect(record).toMatchObject({ status: 'success' });
  expect(record.warnings ?? []).toEqual([]);
  await lakehouse.database.withSession(async (session) => {
    const compare = comparison(session);
    for (const name of await lakehouse.lake.tables()) {
      if (await lakehouse.lake.isView(name)) continue;
      const table = lakehouse.lake.table(name);
      await compare.add(join(root, 'lake', ...name.split('.')), await table.scan(await table.latest()));
    }
    expect((await compare.verify()).filter(({ files }) => files > 0).length).toBeGreaterThan(8);
  });
});

test('a lake on S3 is published with its s3:// addresses', INSTALLING, async () => {
  const server = await s3Server();
  onTestFinished(async () => {
    vi.unstubAllEnvs();
    await server.stop();
  });
  for (const [name, value] of Object.entries(server.env)) vi.stubEnv(name, value);
  const lake = `s3://${await server.newBucket()}/lake`;
  const { run, lakehouse } = await openWorkspace({
    'tarn.yml': `iceberg: true\nstorage:\n  location: ${lake}\n`,
    'pipelines/p/pipeline.yml': '',
    'pipelines/p/models/gold/t.sql': "{{ config(partition_by='region') }} select 1 as n, 'a/b é' as region",
  });
  expect((await run()).warnings).toBeUndefined();
  const storage = await lakehouse.storageAt(`${lake}/gold/t`);
  expect(JSON.parse((await storage.read('metadata/v1.metadata.json')).content).location).toBe(
    `${lake}/gold/t`,
  );
  const select = await (await icebergReader(storage, lakehouse.database).latest()).scan();
  expect(await lakehouse.database.withSession((session) => session.rows(select))).toEqual([
    { n: 1, region: 'a/b é' },
  ]);
});
