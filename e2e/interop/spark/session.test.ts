import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { sparkUrl } from '#support/spark/url';
import { openWorkspace } from '#support/workspace';
import { locateSparkError } from '../../../electron/engine/compute/spark/query-error.ts';
import { sparkLiteral, sparkRelation } from '../../../electron/engine/compute/spark/sql.ts';

async function connect(files = {}, settings = '') {
  const workspace = await openWorkspace({
    ...files,
    'tarn.yml': `spark:\n  url: ${sparkUrl()}\n  ${settings}\n`,
  });
  const spark = await workspace.lakehouse.openSpark();
  onTestFinished(() => spark.close());
  return { ...workspace, spark };
}

test('values arrive as they do from DuckDB', async () => {
  const { spark, lakehouse } = await connect();
  const shared = `SELECT true AS a, CAST(-8 AS TINYINT) AS b, 7 AS c, 9223372036854775807 AS d,
    CAST(0.1 AS FLOAT) AS e, CAST('NaN' AS DOUBLE) AS f, CAST('-Infinity' AS DOUBLE) AS g,
    CAST('-1234567890123456789012345678.0123456789' AS DECIMAL(38, 10)) AS h, CAST(-0.05 AS DECIMAL(4, 2)) AS i,
    DATE '1500-02-28' AS j, TIMESTAMP '9999-12-31 23:59:59.999999' AS k, TIMESTAMP '1969-12-31 23:59:59.5' AS l,
    unhex('00ff41') AS m, CAST(NULL AS DATE) AS n, NULL AS o, 'it''s ñ 😀' AS "p ""q"`;
  const duckdb = await lakehouse.database.openSession();
  onTestFinished(() => duckdb.close());
  expect(
    await spark.rows(`${shared}, array(1L, NULL) AS r, map('k', 1.5) AS s, named_struct('x', DATE '2020-01-02') AS t,
      TIMESTAMP_LTZ '2020-01-01 00:00:00+02:00' AS u`),
  ).toEqual([
    {
      ...(await duckdb.rows(shared))[0],
      r: ['1', null],
      s: [{ key: 'k', value: '1.5' }],
      t: { x: '2020-01-02' },
      u: '2019-12-31 22:00:00+00',
    },
  ]);
  expect(await spark.rows('SELECT 1 AS a WHERE false')).toEqual([]);
});

test('text stays text', async () => {
  const { spark } = await connect();
  const texts = [
    "'",
    "''",
    '\\',
    "\\'",
    '\\u0041',
    '\\%_',
    '${env:HOME}',
    'a\0' + '12',
    '\r\n',
    '"`',
    '-- /*',
    '',
  ];
  expect(await spark.rows(`SELECT array(${texts.map(sparkLiteral).join()}) AS texts`)).toEqual([{ texts }]);
});

test('files are read by their exact names, and written where asked', async () => {
  const odd = 'in/k=v/a [1]*{x,y} %20#?ñ.txt';
  const { spark, root } = await connect({ [odd]: 'one\ntwo\n', 'in/_hidden.txt': 'x', 'in/10:30.txt': 'x' });
  const read = (path: string) =>
    spark.readFiles({
      format: 'text',
      paths: [spark.address(join(root, path))],
      select: ['*', '_metadata.file_size AS size'],
    });
  await spark.defineView('bronze.lines', `SELECT * FROM ${await read(odd)}`);
  const select = `SELECT * FROM ${sparkRelation('bronze.lines')}`;
  expect(await spark.describe(select)).toEqual([
    { name: 'value', type: { kind: 'scalar', name: 'string' } },
    { name: 'size', type: { kind: 'scalar', name: 'long' } },
  ]);
  await spark.writeParquet(select, { directory: spark.address(join(root, 'o %20')), partitionBy: ['value'] });
  expect(readdirSync(join(root, 'o %20'))).toEqual(expect.arrayContaining(['value=one', 'value=two']));
  expect(await spark.count(`SELECT * FROM ${await read('in/10:30.txt')}`)).toBe(1);
  await expect(read('in/_hidden.txt')).rejects.toThrow('Spark would skip');
});

test('a folder that the cluster cannot see is named, with what to do', async () => {
  const { spark, root } = await connect({ 'a.txt': 'x' }, 'paths: { .: /no/such/mount }');
  const reading = spark.readFiles({ format: 'text', paths: [spark.address(join(root, 'a.txt'))] });
  await expect(reading).rejects.toMatchObject({
    problem: {
      message: expect.stringContaining('/no/such/mount/a.txt'),
      hint: expect.stringContaining('paths:'),
    },
  });
});

test('views and settings belong to one session', async () => {
  const { spark, lakehouse } = await connect({}, 'conf: { spark.sql.shuffle.partitions: 3 }');
  expect(await spark.rows('SET spark.sql.shuffle.partitions')).toMatchObject([{ value: '3' }]);
  await spark.run('CREATE TEMPORARY VIEW mine AS SELECT 1 AS a');
  expect(await spark.count('SELECT * FROM mine')).toBe(1);
  const other = await lakehouse.openSpark();
  onTestFinished(() => other.close());
  await expect(other.describe('SELECT * FROM mine')).rejects.toThrow('TABLE_OR_VIEW_NOT_FOUND');
});

test.each([
  ['PARSE_SYNTAX_ERROR', 'SELECT 1 AS a,\n  2 AS b c\nFROM range(1)', { line: 2 }],
  ['UNRESOLVED_COLUMN', 'SELECT id,\n  nothing\nFROM range(1)', { line: 2, column: 3 }],
  ['UNRESOLVED_ROUTINE', "SELECT id,\n\n strftime(id, '%Y')\nFROM range(1)", { line: 3, column: 2 }],
  ['DIVIDE_BY_ZERO', 'SELECT id,\n   1 / id AS ratio\nFROM range(1)', { line: 2, column: 4 }],
])('%s comes with its place and no trace', async (condition, sql, place) => {
  const { spark } = await connect();
  const throughView = async () => {
    await spark.defineView('gold.model', sql);
    await spark.rows('SELECT * FROM "gold.model"');
  };
  for (const attempt of [() => spark.rows(`SELECT * FROM (\n${sql}\n)`), throughView]) {
    const error = await attempt().catch((thrown) => locateSparkError(thrown, sql));
    const message = expect.stringMatching(new RegExp(String.raw`^Spark: \[${condition}[^\n]*$`));
    expect(error).toMatchObject({ code: 'query', problem: { ...place, message } });
  }
});

test('only one query passes for a model', async () => {
  const { spark, root } = await connect();
  expect(await spark.requireSelect("SELECT ';\\')' FROM later; -- end")).toBe("SELECT ';\\')' FROM later");
  const write = `INSERT OVERWRITE DIRECTORY ${sparkLiteral(join(root, 'out'))} USING csv SELECT 1`;
  for (const sql of [
    write,
    `WITH a AS (SELECT 1) ${write}`,
    'SELECT 1; SELECT 2',
    'SELECT 1), (SELECT 2',
    '-- x',
  ]) {
    await expect(spark.requireSelect(sql)).rejects.toMatchObject({ code: 'query' });
  }
  expect(readdirSync(root)).not.toContain('out');
});
