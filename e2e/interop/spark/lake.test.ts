import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { minus, sorted, tempTable } from '#support/lake';
import { sparkUrl } from '#support/spark/url';
import { SAMPLE_ROW } from '#support/type-samples';
import { openWorkspace } from '#support/workspace';
import { sparkLiteral } from '../../../electron/engine/compute/spark/sql.ts';
import { literal } from '../../../electron/engine/compute/sql.ts';
import { compactTable } from '../../../electron/engine/lake/compaction/compact.ts';
import { attachTable } from '../../../electron/engine/workspace/attach.ts';

async function setUp(options = {}) {
  const local = await tempTable(options);
  const workspace = await openWorkspace({ 'tarn.yml': `spark: { url: "${sparkUrl()}" }\n` });
  const spark = await workspace.lakehouse.openSpark();
  onTestFinished(() => spark.close());
  const { table } = local;
  const writeOn = async (session, select, mode = 'append', more = {}) => {
    const write = { select, mode: typeof mode === 'string' ? { kind: mode } : mode, ...more };
    return (await table.stage(session, await table.latest(), write)).commit({});
  };
  return { ...local, workspace, spark, writeOn };
}

/** SQL for either engine. The first row only keeps VALUES from being empty. */
function select({ engine }, rows) {
  const quote = engine === 'spark' ? sparkLiteral : literal;
  const values = [[0, '', 0], ...rows].map((row, index) => `(${[...row, index].map(quote).join()})`);
  const amount = rows.every((row) => Number.isInteger(row[2])) ? 'INT' : 'DOUBLE';
  return `SELECT CAST(id AS INT) AS id, CAST(part AS STRING) AS part, CAST(amount AS ${amount}) AS amount
    FROM (VALUES ${values.join()}) t(id, part, amount, n) WHERE n > 0`;
}

const ODD = "x/y=%2F +'\\*é";
// prettier-ignore
const WRITES = [
  { kind: 'overwrite', rows: [[1, 'a', 1], [2, 'a', 1], [2, 'a', 1], [null, 'A', 2], [3, null, 3], [4, ODD, 4]] },
  { kind: 'merge', key: 1, rows: [[1, ODD, 5], [null, 'a', 6], [5, null, 7]] },
  { kind: 'replace', key: 1, rows: [[4, 'a', 8], [4, 'a', 8]], doomed: [[2, null, 0]] },
  { kind: 'overwrite-partitions', rows: [[6, null, 9], [7, ODD, 9]] },
  { kind: 'append', rows: [[8, 'a', 0.5], [8, 'A', 2]] },
  { kind: 'merge', key: 2, rows: [[8, 'A', 2], [6, null, 1]] },
];

test.each([0, 1])('engines that take turns leave what a list of rows would hold (%i)', async (first) => {
  const { table, session, spark, writeOn, rows, directory, filesOnDisk } = await setUp();
  const engines = [spark, session];
  const options = { partitionBy: ['part'], properties: { 'delta.enableChangeDataFeed': 'true' } };
  const versions = [];
  for (const [index, { kind, key, rows: fresh, doomed = [] }] of WRITES.entries()) {
    const engine = engines[(first + index) % 2];
    const before = versions.at(-1)?.rows ?? [];
    const keyOf = (row) => JSON.stringify(key ? row.slice(0, key) : row[1]);
    const gone = new Set(kind === 'append' ? [] : [...fresh, ...doomed].map(keyOf));
    const after = [...before.filter((row) => !gone.has(keyOf(row))), ...fresh];
    const keys = doomed.length > 0 ? select(engine, doomed) : undefined;
    const mode = key ? { kind, key: ['id', 'part'].slice(0, key), keys } : kind;
    const snapshot = await writeOn(engine, select(engine, fresh), mode, options);
    versions.push({ snapshot, rows: after });
    expect(sorted(await rows()), kind).toEqual(sorted(after));
    expect(snapshot.rows).toBe(after.length);

    const entry = readFileSync(join(directory, `_delta_log/${String(index).padStart(20, '0')}.json`), 'utf8');
    const paths = entry.match(/_change_data[^"]*/g)?.map((path) => literal(join(directory, path)));
    if (!paths) continue;
    const feed = await session.rows(`FROM read_parquet([${paths.join()}], hive_partitioning = false)`);
    const side = (pattern) =>
      sorted(
        feed.filter((row) => pattern.test(row._change_type)).map((row) => [row.id, row.part, row.amount]),
      );
    expect([side(/insert|post/), side(/delete|pre/)], kind).toEqual([
      sorted(minus(after, before)),
      sorted(minus(before, after)),
    ]);
  }
  const [from, to] = [versions[0], versions.at(-1)];
  const changes = await spark.rows(await table.changes(from.snapshot, to.snapshot, spark));
  expect(sorted(changes.map(Object.values))).toEqual(
    sorted([
      ...minus(to.rows, from.rows).map((row) => [...row, 'insert']),
      ...minus(from.rows, to.rows).map((row) => [...row, 'delete']),
    ]),
  );
  const logged = new Set(versions.flatMap(({ snapshot }) => snapshot.files.map(({ path }) => path)));
  expect(new Set(filesOnDisk().filter((path) => !path.startsWith('_change_data/')))).toEqual(logged);
});

test('both engines log the same columns, partitions and statistics for the same rows', async () => {
  const { session, spark, writeOn, rows } = await setUp();
  const long = 'é🦆'.repeat(20);
  const same = (
    zoned,
    struct,
  ) => `SELECT CAST(stamp AS ${zoned}) AS "an instant", CAST(stamp AS TIMESTAMP) AS "wall.clock",
      CAST(day AS DATE) AS day, CAST(-0.5 AS DECIMAL(4,2)) AS rate, n > 0 AS flag, CAST(n AS BIGINT) AS n,
      CAST(d AS DECIMAL(38,10)) AS d, CAST(f AS DOUBLE) AS f, CAST(0.1 AS FLOAT) AS g, s AS _metadata,
      CAST(moment AS ${zoned}) AS moment, CAST(moment AS TIMESTAMP) AS plain, ${struct} AS inside, NULL AS nothing
    FROM (VALUES
      ('2024-02-29 01:02:03.000001', '1500-03-01', 9007199254740993, '0.0000000001', '1e-30', '${long}', '1969-12-31 23:59:59.9995'),
      ('2024-02-29 01:02:03.000001', '1500-03-01', 1, '123456789012345678.0123456789', '1e22', 'Z', '2024-01-01 00:00:00.0001'),
      (NULL, NULL, -1, NULL, 'NaN', NULL, NULL)) t(stamp, day, n, d, f, s, moment)`;
  const options = { partitionBy: ['an instant', 'wall.clock', 'day', 'rate', 'flag'] };
  const logOf = async (engine, sql) => {
    const { columns, files } = await writeOn(engine, sql, 'overwrite', options);
    const adds = files.map(({ add }) => [add.partitionValues, add.stats]);
    return { columns, adds: sorted(adds), rows: await rows() };
  };
  expect(await logOf(spark, same('TIMESTAMP_LTZ', "named_struct('a b', s)"))).toEqual(
    await logOf(session, same('TIMESTAMPTZ', "{'a b': s}")),
  );
});

test('Spark reads, merges and compacts a table with every DuckDB type, and changes none', async () => {
  const { table, session, spark, writeOn, query } = await setUp();
  const sample = (ids) => `SELECT unnest(${ids}) AS id, * FROM (${SAMPLE_ROW})`;
  const { columns } = await writeOn(session, sample('[5, 1]'));
  await writeOn(session, sample('range(9, 5, -1)::INT[]'));
  await writeOn(spark, 'SELECT 1 AS id', { kind: 'merge', key: ['id'] });
  const before = await session.rows(`SELECT id FROM (${await table.scan(await table.latest())})`);
  const { snapshot } = await compactTable(table, spark, { scope: 'all' });
  expect(snapshot).toMatchObject({ columns, files: [{ rows: 6 }] });
  const scan = await table.scan(snapshot);
  expect(await session.rows(`SELECT id FROM (${scan})`)).toEqual(before);
  expect(await query(`FROM (${scan}) WHERE id > 1`)).toEqual(await query(sample('[5, 6, 7, 8, 9]')));
});

test('a table keeps its DuckDB types when Spark continues it, and takes no value that does not fit', async () => {
  const { session, spark, writeOn, rows, filesOnDisk } = await setUp();
  const id = '5d8a1c3e-0000-4000-8000-00000000000f';
  const { columns } = await writeOn(
    session,
    `SELECT sum(1) AS total, '${id}'::UUID AS id, '{}'::JSON AS body, 0.5::DOUBLE AS ratio, [{n: 1::BIGINT, t: TIME '01:00'}] AS parts`,
  );
  const fit = `SELECT sum(2) AS total, '${id}' AS id, '[1]' AS body, 3 AS ratio, array(named_struct('n', 2L, 't', '02:00:00.5')) AS parts`;
  expect((await writeOn(spark, fit, 'append', { onSchemaChange: 'fail' })).columns).toEqual(columns);
  expect(await rows()).toEqual([
    ['1', id, '{}', 0.5, [{ n: '1', t: '01:00:00' }]],
    ['2', id, '[1]', 3, [{ n: '2', t: '02:00:00.5' }]],
  ]);

  const files = filesOnDisk();
  for (const [sql, complaint, mode] of [
    ["SELECT 'seven' AS id", 'Column "id" holds seven, which UUID cannot store exactly.'],
    ["SELECT '{' AS body", 'which JSON cannot store exactly'],
    ['SELECT 9007199254740993 AS ratio', 'holds 9007199254740993, which DOUBLE cannot store exactly'],
    ["SELECT array(CAST(X'FF' AS STRING)) AS words", 'not UTF-8'],
    ["SELECT INTERVAL '1' DAY AS span", 'Spark type day_time_interval'],
    ['SELECT 1 AS a, 2 AS A', 'more than one column named "A"'],
    ['SELECT 7 AS total FROM range(2)', 'the same key: total = 7', { kind: 'merge', key: ['total'] }],
  ]) {
    await expect(writeOn(spark, sql, mode)).rejects.toThrow(complaint);
  }
  expect(filesOnDisk()).toEqual(files);
});

test('Spark widens nested columns, keeps the order of a SELECT, and writes no file for no rows', async () => {
  const { table, session, spark, writeOn, rows } = await setUp();
  const ordered = await writeOn(spark, 'SELECT CAST(id AS INT) AS n FROM range(0, 4, 1, 2) ORDER BY n DESC');
  expect((await session.rows(await table.scan(ordered))).map(({ n }) => n)).toEqual([3, 2, 1, 0]);
  const empty = await writeOn(spark, "SELECT map('k', named_struct('a', 1)) AS m WHERE false", 'overwrite');
  expect(empty.files).toEqual([]);
  await writeOn(session, "SELECT MAP {'k': {a: 1}} AS m");
  await writeOn(spark, "SELECT map('l', named_struct('b', true, 'A', 0.5D)) AS m");
  expect(await rows()).toEqual([
    [[{ key: 'k', value: { a: 1, b: null } }]],
    [[{ key: 'l', value: { a: 0.5, b: true } }]],
  ]);
});

test('a column that becomes text is spelt as DuckDB spells it, or Spark refuses', async () => {
  const { table, session, spark, writeOn } = await setUp();
  const doubles = [
    '1e10',
    '1.25e15',
    '1e16',
    '1e-4',
    '-1.5e-5',
    '1e-300',
    '12345678.125',
    '-2.5',
    'nan',
    '-inf',
  ];
  const before = await writeOn(
    session,
    `SELECT unnest([${doubles.map(literal).join()}, NULL])::DOUBLE AS d, 1.1e8::FLOAT AS f, -0.50::DECIMAL(2,2) AS part,
      10.50 AS money, true AS flag, TIMESTAMPTZ '2024-01-01 01:02:03.5Z' AS moment,
      {n: NULL::INT, d: 2.0::DOUBLE, s: 'é"/' || chr(31) || chr(10), t: [TIMESTAMP '2024-01-01 01:02:03.000004'], m: MAP {1: DATE '2024-02-29'}} AS inside`,
  );
  const texts = before.columns.map(({ name }) => `'text' AS ${name}`).join();
  const after = await writeOn(session, `SELECT ${texts}`, 'append', { onSchemaChange: 'absorb' });
  expect((await spark.rows(await table.changes(before, after, spark))).map(Object.values)).toEqual([
    [...before.columns.map(() => 'text'), 'insert'],
  ]);

  await writeOn(session, 'SELECT {d: 1e30} AS inside', 'overwrite');
  await expect(
    writeOn(spark, "SELECT 'text' AS inside", 'append', { onSchemaChange: 'absorb' }),
  ).rejects.toThrow('Run this step once on DuckDB');
});

test('rows that a worker wrote somewhere else are missed, and nothing is committed', async () => {
  const losingOneFile = (storage) => {
    const walk = storage.walk.bind(storage);
    storage.walk = (folder) => {
      const directory = storage.locate(folder);
      rmSync(
        join(
          directory,
          readdirSync(directory).find((name) => name.startsWith('part-')),
        ),
      );
      return walk(folder);
    };
    return storage;
  };
  const { table, spark, writeOn, filesOnDisk } = await setUp({ wrap: losingOneFile });
  await expect(writeOn(spark, 'SELECT id FROM range(0, 4, 1, 2)')).rejects.toThrow('are not all in');
  expect([await table.latest(), filesOnDisk()]).toEqual([undefined, []]);
});

test('a write that is cancelled while Spark is at work leaves no file', async () => {
  const { workspace, writeOn, filesOnDisk } = await setUp();
  const cancel = new AbortController();
  const spark = await workspace.lakehouse.openSpark(cancel.signal);
  onTestFinished(() => spark.close());
  const endless =
    "SELECT id FROM range(0, 1000000000000, 1, 1) WHERE id < 10 OR sha2(CAST(id AS STRING), 256) = ''";
  const outcome = writeOn(spark, endless).catch((error) => error);
  try {
    await expect.poll(filesOnDisk, { timeout: 120_000 }).not.toEqual([]);
  } finally {
    cancel.abort();
  }
  expect(await outcome).toMatchObject({ code: 'cancelled' });
  expect(filesOnDisk()).toEqual([]);
});

test('Spark reads attached Parquet and Delta in place, and says when it cannot', async () => {
  const { workspace, session, spark, writeOn, directory } = await setUp();
  const { lakehouse, root } = workspace;
  const parquet = async (folder, sql) => {
    mkdirSync(join(root, folder), { recursive: true });
    await session.run(`COPY (${sql}) TO ${literal(join(root, folder, 'data.parquet'))}`);
  };
  const read = async (name, location) => {
    await attachTable(lakehouse, name, location);
    const table = lakehouse.lake.table(`external.${name}`);
    return sorted((await spark.rows(await table.scan(await table.latest(), spark))).map(Object.values));
  };
  await parquet('hive/day=2024-01-01/city=a+b c%2Fd', 'SELECT 1 AS n');
  await parquet('hive/day=2024-01-02/city=__HIVE_DEFAULT_PARTITION__', 'SELECT 2 AS n');
  expect(await read('hive', 'hive')).toEqual(['[1,"2024-01-01","a+b c/d"]', '[2,"2024-01-02",null]']);
  await writeOn(session, select(session, [[1, ODD, 2]]), 'append', { partitionBy: ['part'] });
  expect(await read('delta', directory)).toEqual(sorted([[1, ODD, 2]]));
  await parquet('times', "SELECT TIME '01:00' AS t");
  await expect(read('times', 'times')).rejects.toThrow('Spark cannot read the files of external.times');
});
