import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sparkUrl } from '#support/spark/url';
import { openWorkspace, statuses, stepOf } from '#support/workspace';
import { literal } from '../../../electron/engine/compute/sql.ts';
import { selectKeptRows } from '../../../electron/engine/run/gate/kept-rows.ts';
import { testPublished } from '../../../electron/engine/run/gate/table-tests.ts';
import { deltalakePeer } from '../deltalake/peer.ts';

const P = 'pipelines/p';

function workspace(files) {
  return openWorkspace({
    'tarn.yml': `version: 1\nspark:\n  url: ${sparkUrl()}\n`,
    [`${P}/pipeline.yml`]: 'description: A test\n',
    ...files,
  });
}

const people = (rows) => ({
  [`${P}/models/silver/people.sql`]: `{{ config(materialized='incremental', engine='duckdb', full_refresh=false, incremental_strategy='merge', unique_key='id') }}
SELECT * FROM (VALUES ${rows}) t(id, city, score)`,
});

test('a failed test or a rejected query on Spark changes no table and leaves no file', async () => {
  const model = `${P}/models/gold/totals.sql`;
  const { root, run, rows, write, lakehouse } = await workspace({
    ...people("(1, 'Lima', 5), (2, 'Lima', 6)"),
    [`${P}/models/silver/seen.sql`]: "{{ config(materialized='view') }} SELECT * FROM {{ ref('people') }}",
    [model]: "SELECT city, sum(score) AS total FROM {{ ref('seen') }} GROUP BY city",
    [`${P}/models/gold/schema.yml`]:
      'models:\n  - name: totals\n    columns:\n      - name: city\n        tests: [not_null]\n',
  });
  const first = await run({ engine: 'spark' });
  expect(stepOf(first, 'gold.totals')).toMatchObject({ status: 'built', engine: 'spark', rows: 1 });
  const files = () => readdirSync(join(root, 'lake/gold/totals'), { recursive: true });
  const before = files();

  write({ [model]: "SELECT NULL AS city, DATE '2024-02-29' AS day, 1.50 AS total" });
  const gated = await run({ engine: 'spark' });
  const [result] = stepOf(gated, 'gold.totals').tests;
  expect(result).toMatchObject({ status: 'fail', failures: 1, kept: { rows: 1 } });
  const kept = await selectKeptRows(root, { runId: gated.id, table: 'gold.totals', test: result.name });
  expect(await lakehouse.database.withSession((session) => session.rows(kept))).toEqual([
    { city: null, day: '2024-02-29', total: '1.50' },
  ]);

  write({ [model]: "SELECT city,\n  nowhere\nFROM {{ ref('people') }}" });
  expect(stepOf(await run({ engine: 'spark' }), 'gold.totals').error).toMatchObject({
    message: expect.stringContaining('UNRESOLVED_COLUMN'),
    file: model,
    line: 2,
  });
  expect(files()).toEqual(before);
  expect(await rows('FROM gold.totals')).toEqual([{ city: 'Lima', total: 11 }]);
});

test('snapshots, merge columns and changes() carry on from one engine to the other', async () => {
  const { run, rows, write } = await workspace({
    ...people("(1, 'Lima', 5), (2, 'Cusco', 6), (3, 'Puno', 7)"),
    [`${P}/snapshots/past.sql`]: `{% snapshot past %}{{ config(schema='gold', unique_key='id', strategy='check', check_cols=['city'], hard_deletes='new_record') }}
SELECT id, city FROM {{ ref('people') }} WHERE score > 0 {% endsnapshot %}`,
    [`${P}/models/gold/first_city.sql`]: `{{ config(materialized='incremental', incremental_strategy='merge', unique_key='id', merge_update_columns=['score']) }}
SELECT id, city, score FROM {{ changes(ref('people')) }} WHERE _change_type = 'insert'`,
  });
  const built = { 'silver.people': 'built', 'gold.past': 'built', 'gold.first_city': 'built' };
  expect(statuses(await run())).toEqual(built);
  write(people("(1, 'Ica', 8), (2, 'Cusco', 0)"));
  const onSpark = await run({ engine: 'spark' });
  expect(onSpark.steps.flatMap(({ error }) => error ?? [])).toEqual([]);
  expect(stepOf(onSpark, 'gold.first_city')).toMatchObject({ engine: 'spark', rows: 2 });
  write(people("(1, 'Tacna', 9)"));
  expect(stepOf(await run(), 'gold.first_city')).toMatchObject({ engine: 'duckdb', rows: 1 });

  const list = async (sql) => (await rows(sql)).map(Object.values);
  expect(await list('FROM gold.first_city ORDER BY id')).toEqual([
    [1, 'Lima', 9],
    [2, 'Cusco', 0],
    [3, 'Puno', 7],
  ]);
  expect(
    await list(`SELECT id, city, dbt_is_deleted, dbt_valid_to IS NULL AS stands,
        dbt_scd_id = md5(id || '|' || dbt_valid_from) AS is_named
      FROM gold.past ORDER BY id, dbt_valid_from`),
  ).toEqual([
    [1, 'Lima', 'False', false, true],
    [1, 'Ica', 'False', false, true],
    [1, 'Tacna', 'False', true, true],
    [2, 'Cusco', 'False', false, true],
    [2, 'Cusco', 'True', true, true],
    [3, 'Puno', 'False', true, true],
  ]);
});

test('small files are joined after a Spark step, and other engines read what Spark wrote', async () => {
  const log = (n) => ({
    [`${P}/models/silver/log.sql`]: `{{ config(materialized='incremental', full_refresh=false, incremental_strategy='append', partition_by='day') }}
SELECT ${n} AS n, DATE '2024-02-29' AS day, ${n}.25 AS amount, TIMESTAMP '2024-02-29 01:02:03' AS seen`,
  });
  const { root, run, write, lakehouse } = await workspace({});
  const numbers = Array.from({ length: 10 }, (_, n) => n);
  for (const n of numbers) {
    write(log(n));
    await run({ engine: n < 9 ? 'duckdb' : 'spark' });
  }
  const { files } = await lakehouse.lake.table('silver.log').latest();
  expect(files).toHaveLength(1);
  const path = join(root, 'lake/silver/log');
  const footer = `SELECT created_by FROM parquet_file_metadata(${literal(join(path, files[0].path))})`;
  expect(await lakehouse.database.withSession((session) => session.rows(footer))).toEqual([
    { created_by: expect.stringContaining('parquet-mr') },
  ]);
  const [read] = await (await deltalakePeer())({ action: 'read', path });
  expect(read.rows).toEqual(numbers.map((n) => [`${n}`, '2024-02-29', `${n}.25`, '2024-02-29 01:02:03']));

  write({
    [`${P}/tests/only_spark.sql`]:
      "SELECT * FROM {{ ref('log') }} WHERE n <=> 9 AND spark_partition_id() >= 0",
  });
  expect(await testPublished(lakehouse, { engine: 'spark' })).toMatchObject([
    { status: 'fail', failures: 1 },
  ]);
});
