import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { hasSharedData, sharedPath } from '#support/paths';
import { openWorkspace, statuses } from '#support/workspace';
import { literal } from '../../compute/sql.ts';
import { withDashboardSession } from '../../query/dashboard/session.ts';
import { bindQuery } from '../../query/bind-tables.ts';
import { surveyTables } from '../../query/list-tables.ts';
import { restoreTable } from '../../run/restore.ts';
import { attachTable, detachTable } from '../../workspace/attach.ts';
import { visitBitmap } from './roaring.ts';

async function setUp(files = {}) {
  const workspace = await openWorkspace(files);
  const { lakehouse, root, write } = workspace;
  return {
    ...workspace,
    attach: (name, location = name) => attachTable(lakehouse, name, location),
    parquet: async (path, select, options = '') => {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      const sql = `COPY (${select}) TO ${literal(join(root, path))} (FORMAT parquet${options})`;
      await lakehouse.database.withSession((session) => session.run(sql));
    },
    log: (version, actions, extension = 'json') =>
      write({ [logFile(version, extension)]: actions.map((action) => JSON.stringify(action)).join('\n') }),
  };
}

const logFile = (version, extension) => `t/_delta_log/${String(version).padStart(20, '0')}.${extension}`;
const field = (name, type, id?) => ({
  name,
  type,
  nullable: true,
  metadata: id ? { 'delta.columnMapping.id': id, 'delta.columnMapping.physicalName': `p${id}` } : {},
});
const struct = (...fields) => ({ type: 'struct', fields });
const opening = (schema, readerFeatures, more = {}) => [
  { protocol: { minReaderVersion: 3, minWriterVersion: 7, readerFeatures, writerFeatures: readerFeatures } },
  {
    metaData: {
      id: 't',
      format: { provider: 'parquet' },
      schemaString: JSON.stringify(schema),
      partitionColumns: [],
      ...more,
    },
  },
];
const file = (path, more = {}) => ({
  path,
  partitionValues: {},
  size: 1,
  modificationTime: 0,
  dataChange: true,
  ...more,
});
const words = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const PORTABLE = Buffer.from('d1d339640100000000000000', 'hex');

function inlineVector(...rows) {
  const bytes = Buffer.concat([PORTABLE, words(0, 0, 12346, 0, 1, 0, 0, rows.length - 1, 16, 0, ...rows, 0)]);
  const alphabet = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';
  let text = '';
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    for (const power of [4, 3, 2, 1, 0])
      text += alphabet[Math.floor(bytes.readUInt32BE(at) / 85 ** power) % 85];
  }
  return { storageType: 'i', pathOrInlineDv: text, sizeInBytes: bytes.length - 2, cardinality: rows.length };
}

test('a roaring bitmap gives the values of its array, bitmap and run containers', () => {
  const headers = words(0, 1, 1, 32767, 2, 2);
  const containers = [words(3, 9), Buffer.alloc(8192, 0b01010101), words(1, 10, 2)];
  const bytes = Buffer.concat([PORTABLE, words(1, 0, 12347, 2), Buffer.of(0b100), headers, ...containers]);
  const values = [];
  visitBitmap(bytes, (value) => values.push(value - 2 ** 32));
  const evens = Array.from({ length: 32768 }, (_, index) => 65536 + 2 * index);
  expect(values.join()).toBe([3, 9, ...evens, 131082, 131083, 131084].join());
  expect(() => visitBitmap(bytes.subarray(0, -1), () => {})).toThrow('cut short');
});

describe.skipIf(!hasSharedData())("other engines' tables", () => {
  test('each has its published row count, and a damaged deletion vector is refused', async () => {
    const { attach, rows, root, write } = await setUp();
    const counts = {
      simple_table: 3,
      'delta-0.8.0-partitioned': 7,
      'delta-0.8.0-null-partition': 2,
      'table-with-dv-small': 8,
      table_with_column_mapping: 5,
      'checkpoint-v2-table': 44,
    };
    for (const [index, [folder, count]] of Object.entries(counts).entries()) {
      expect(await attach(`t${index}`, sharedPath('data/delta', folder))).toMatchObject({ rows: count });
      expect(await rows(`FROM external.t${index}`)).toHaveLength(count);
    }
    expect(await rows('SELECT min(value) a, max(value) b FROM external.t3')).toEqual([{ a: 1, b: 8 }]);
    expect(await rows('FROM external.t3 AT (VERSION => 0)')).toHaveLength(10);
    expect(await rows(`FROM external.t4 WHERE "Company Very Short" = 'BME'`)).toEqual([
      { 'Company Very Short': 'BME', 'Super Name': 'Timothy Lamb' },
    ]);

    cpSync(sharedPath('data/delta/table-with-dv-small'), join(root, 'dv'), { recursive: true });
    const name = `dv/${readdirSync(join(root, 'dv')).find((each) => each.endsWith('.bin'))}`;
    const bytes = readFileSync(join(root, name)).fill(1, 39, 40);
    rmSync(join(root, name));
    write({ [name]: bytes });
    await attach('dv');
    await expect(rows('FROM external.dv')).rejects.toThrow('checksum');
  });
});

test('deletion vectors, escaped and absolute paths, time travel and changes()', async () => {
  const { attach, rows, parquet, log, root, run, lakehouse } = await setUp({
    'pipelines/p/pipeline.yml': '{}',
    'pipelines/p/models/silver/feed.sql': `{{ config(materialized='incremental') }}
      select * from {{ changes(source('external', 't')) }}`,
  });
  await parquet('t/a b%.parquet', 'SELECT range AS n FROM range(4)');
  await parquet('else where/b.parquet', 'SELECT range AS n FROM range(10, 13)');
  const [own, far] = ['a%20b%25.parquet', pathToFileURL(join(root, 'else where/b.parquet')).href];
  log(0, [
    ...opening(struct(field('n', 'integer')), ['deletionVectors']),
    { add: file(own, { size: statSync(join(root, 't/a b%.parquet')).size }) },
    { add: file(far, { deletionVector: inlineVector(1) }) },
  ]);
  await attach('t');
  expect(statuses(await run())).toEqual({ 'silver.feed': 'built' });
  log(1, [{ add: file(own, { deletionVector: inlineVector(0, 3) }) }, { remove: file(own) }]);
  expect((await rows('FROM external.t')).map(({ n }) => n)).toEqual([1, 2, 10, 12]);
  expect(await rows('FROM external.t AT (VERSION => 0)')).toHaveLength(6);
  await run();
  expect(await rows("SELECT n FROM silver.feed WHERE _change_type = 'delete' ORDER BY n")).toEqual([
    { n: 0 },
    { n: 3 },
  ]);
  await expect(restoreTable(lakehouse, 'external.t', 0)).rejects.toThrow('never writes');
  log(2, opening(struct(field('n', 'integer')), ['variantType']));
  await expect(rows('FROM external.t')).rejects.toThrow('variantType');
});

test.each(['name', 'id'])('column mapping by %s reaches nested fields and partition values', async (mode) => {
  const { attach, rows, parquet, log } = await setUp();
  const p = mode === 'name' ? 'p' : 'other';
  await parquet(
    't/a.parquet',
    `SELECT {${p}2: 1, ${p}3: [{${p}4: 'x'}, NULL]} AS ${p}1, MAP {'k': {${p}6: 2}} AS ${p}5`,
    `, FIELD_IDS {${p}1: {__duckdb_field_id: 1, ${p}2: 2, ${p}3: {__duckdb_field_id: 3, element: {${p}4: 4}}}, ${p}5: {__duckdb_field_id: 5, value: {${p}6: 6}}}`,
  );
  const list = { type: 'array', elementType: struct(field('leaf', 'string', 4)) };
  const schema = struct(
    field('s', struct(field('later', 'integer', 9), field('a', 'integer', 2), field('list', list, 3)), 1),
    field('m', { type: 'map', keyType: 'string', valueType: struct(field('v', 'integer', 6)) }, 5),
    field('zip', 'string', 7),
    field('added', 'integer', 8),
  );
  const more = { partitionColumns: ['zip'], configuration: { 'delta.columnMapping.mode': mode } };
  log(0, [
    ...opening(schema, ['columnMapping'], more),
    { add: file('a.parquet', { partitionValues: { p7: '01067' } }) },
  ]);
  await attach('t');
  const [{ json }] = await rows('SELECT to_json(t)::VARCHAR AS json FROM external.t');
  expect(JSON.parse(json)).toEqual({
    s: { later: null, a: 1, list: [{ leaf: 'x' }, null] },
    m: { k: { v: 2 } },
    zip: '01067',
    added: null,
  });
});

test.each(['parts', 'json', 'parquet'])(
  'a checkpoint in %s stands for the commits before it',
  async (kind) => {
    const { attach, rows, parquet, log } = await setUp();
    const uuid = '80a083e8-7026-4e79-81be-64bd76c43a11';
    await parquet('t/a.parquet', 'SELECT 7 AS n');
    const head = `SELECT {minReaderVersion: 3, minWriterVersion: 7, readerFeatures: ['v2Checkpoint']} AS protocol
    UNION ALL BY NAME SELECT {id: 't', format: {provider: 'parquet'}, partitionColumns: []::VARCHAR[],
      schemaString: ${literal(JSON.stringify(struct(field('n', 'integer'))))}} AS metaData`;
    const adds = `SELECT {path: 'a.parquet', partitionValues: MAP {}::MAP(VARCHAR, VARCHAR), size: 1, modificationTime: 0, dataChange: false} AS add`;
    await parquet(
      kind === 'parts'
        ? logFile(5, 'checkpoint.0000000002.0000000002.parquet')
        : 't/_delta_log/_sidecars/s.parquet',
      adds,
    );
    if (kind === 'parts') await parquet(logFile(5, 'checkpoint.0000000001.0000000002.parquet'), head);
    if (kind === 'parquet')
      await parquet(
        logFile(5, `checkpoint.${uuid}.parquet`),
        `${head} UNION ALL BY NAME SELECT {path: 's.parquet'} AS sidecar`,
      );
    if (kind === 'json')
      log(
        5,
        [...opening(struct(field('n', 'integer')), ['v2Checkpoint']), { sidecar: { path: 's.parquet' } }],
        `checkpoint.${uuid}.json`,
      );
    await attach('t');
    expect(await rows('FROM external.t')).toEqual([{ n: 7 }]);
  },
);

test('an Iceberg table is attached by its folder, or by one metadata file', async () => {
  const { attach, rows, run, root } = await setUp({
    'tarn.yml': 'iceberg: true\n',
    'pipelines/p/pipeline.yml': '{}',
    'pipelines/p/models/gold/one.sql': 'select 7 as n',
  });
  await run();
  const table = join(root, 'lake/gold/one');
  rmSync(join(table, '_delta_log'), { recursive: true });
  const metadata = readdirSync(join(table, 'metadata')).find((name) => name.endsWith('.metadata.json'));
  expect(await attach('a', table)).toMatchObject({ format: 'iceberg', location: 'lake/gold/one' });
  await attach('b', join(table, 'metadata', metadata));
  expect(await rows('FROM external.a UNION ALL FROM external.b')).toEqual([{ n: 7 }, { n: 7 }]);
});

test('a Parquet folder keeps its partition values, and unites the columns of its files', async () => {
  const { attach, rows, parquet, write } = await setUp();
  await parquet('t/zip=01067/n=1/k=a%2Fb 100%/a.parquet', 'SELECT 1 AS id, 9 AS file_index, {x: 1} AS s');
  await parquet(
    't/zip=10115/n=__HIVE_DEFAULT_PARTITION__/k=NULL/b.parquet',
    "SELECT 'new' AS extra, 2::SMALLINT AS ID, {y: 2, x: 3} AS s",
  );
  await parquet('t/_temporary/0/c.parquet', 'SELECT 3 AS id');
  await attach('t');
  expect(await rows('SELECT * EXCLUDE (s), s.x, s.y FROM external.t ORDER BY id')).toEqual([
    { id: 1, file_index: 9, extra: null, zip: '01067', n: 1, k: 'a/b 100%', x: 1, y: null },
    { id: 2, file_index: null, extra: 'new', zip: '10115', n: null, k: 'NULL', x: 3, y: 2 },
  ]);
  write({ 't/.hoodie/hoodie.properties': 'x' });
  await expect(rows('FROM external.t')).rejects.toThrow('Hudi');
});

test('a Parquet folder joins exact and floating numbers only where no digit is lost', async () => {
  const { attach, rows, parquet } = await setUp();
  await parquet('t/a.parquet', 'SELECT 2.5::DOUBLE AS n');
  await parquet('t/b.parquet', 'SELECT 7::BIGINT AS n');
  await attach('t');
  expect(await rows('FROM external.t ORDER BY n')).toEqual([{ n: 2.5 }, { n: 7 }]);
  for (const long of ['9007199254740993::BIGINT', '12345678901234567.89::DECIMAL(19,2)']) {
    await parquet('t/c.parquet', `SELECT ${long} AS N`);
    await expect(rows('FROM external.t')).rejects.toThrow(/could round .*c\.parquet/);
  }
});

test('models rerun when it changes, dashboards reach it, and a missing location hides nothing else', async () => {
  const { attach, rows, parquet, run, root, lakehouse } = await setUp({
    'pipelines/p/pipeline.yml': '{}',
    'pipelines/p/models/gold/total.sql': "select sum(n)::int as n from {{ source('external', 't') }}",
  });
  expect(JSON.stringify((await run()).steps)).toContain('external.t is not attached');
  await expect(attach('t')).rejects.toThrow('no table or Parquet file');
  await parquet('t/a.parquet', 'SELECT 1 AS n');
  await attach('t');
  await expect(attach('T')).rejects.toThrow('already attached');
  await run();
  expect(statuses(await run())).toEqual({ 'gold.total': 'unchanged' });
  await parquet('t/a.parquet', 'SELECT 20 AS n UNION ALL SELECT 22');
  await run();
  expect(await rows('FROM gold.total')).toEqual([{ n: 42 }]);

  const outside = tempDirectory();
  cpSync(join(root, 't'), outside, { recursive: true });
  await attach('far', outside);
  const count = withDashboardSession(lakehouse, async (session) =>
    session.count((await bindQuery(session, lakehouse.lake, 'FROM external.far')).sql),
  );
  expect(await count).toBe(2);

  rmSync(join(root, 't'), { recursive: true });
  expect(await surveyTables(lakehouse.lake)).toMatchObject({
    tables: [{ name: 'external.far' }, { name: 'gold.total' }],
    unreadable: [{ name: 'external.t', failure: { message: expect.stringContaining('is missing') } }],
  });
  for (const name of ['t', 'external.far']) await detachTable(lakehouse, name);
  expect(readFileSync(join(root, 'tarn.yml'), 'utf8')).toBe('version: 1\n');
});
