import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import * as sdk from '@aws-sdk/client-s3';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { tarnJson } from '#support/cli';
import { mavenJars } from '#support/maven/jars';
import { s3Server } from '#support/s3/store';
import { startServer } from '#support/spark/cluster';
import { openWorkspace, stepOf } from '#support/workspace';
import { copyObject } from '../../../electron/engine/storage/s3/copy.ts';

let s3, spark, client;

beforeAll(async () => {
  s3 = await s3Server();
  Object.assign(process.env, s3.env);
  client = new sdk.S3Client({ endpoint: s3.endpoint, forcePathStyle: true });
  spark = await startServer({
    'spark.driver.extraClassPath': join(await mavenJars('hadoop-aws'), '*'),
    // As on most clusters.
    'spark.sql.adaptive.enabled': 'true',
    'spark.sql.codegen.wholeStage': 'true',
    'spark.sql.shuffle.partitions': '8',
    'spark.hadoop.fs.s3a.endpoint': s3.endpoint,
    'spark.hadoop.fs.s3a.endpoint.region': s3.env.AWS_REGION,
    'spark.hadoop.fs.s3a.path.style.access': 'true',
    'spark.hadoop.fs.s3a.aws.credentials.provider': 'org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider',
    'spark.hadoop.fs.s3a.access.key': s3.env.AWS_ACCESS_KEY_ID,
    'spark.hadoop.fs.s3a.secret.key': s3.env.AWS_SECRET_ACCESS_KEY,
  });
});

afterAll(async () => {
  client?.destroy();
  await spark?.stop();
  await s3?.stop();
});

test('Spark builds, merges and tests in a bucket, and no data file comes to this machine', async () => {
  const Bucket = await s3.newBucket();
  const orders = (rows) => ({
    'pipelines/p/models/silver/orders.sql': `{{ config(materialized='incremental', full_refresh=false, incremental_strategy='merge', unique_key='id', partition_by='city') }}
      SELECT * FROM (VALUES ${rows}) t(id, city, amount)`,
  });
  const { root, run, rows, write } = await openWorkspace({
    'tarn.yml': `storage: { location: s3://${Bucket}/lake }\nspark: { url: "${spark.url}" }\n`,
    'pipelines/p/pipeline.yml': 'engine: spark\n',
    ...orders("(1, 'La Paz', 5), (2, 'La Paz', 6), (3, 'a+b/c', 7)"),
    'pipelines/p/models/gold/moves.sql': `{{ config(materialized='incremental', incremental_strategy='append') }}
      SELECT id, amount, _change_type AS move FROM {{ changes(ref('orders')) }}`,
    'pipelines/p/tests/positive.sql': "SELECT * FROM {{ ref('moves') }} WHERE amount < 0",
  });
  const errorsOf = ({ steps }) => steps.flatMap(({ error }) => error ?? []);
  expect(errorsOf(await run())).toEqual([]);
  write(orders("(1, 'a+b/c', 8)"));
  expect(errorsOf(await run())).toEqual([]);
  const keys = async (folder) =>
    (await client.send(new sdk.ListObjectsV2Command({ Bucket, Prefix: `lake/${folder}` }))).Contents.map(
      ({ Key }) => Key,
    );
  const published = await keys('gold');
  write(orders("(4, 'Lima', -1)"));
  expect(stepOf(await run(), 'gold.moves').tests).toMatchObject([{ status: 'fail' }]);
  expect(await keys('gold')).toEqual(published);
  expect((await keys('')).filter((key) => key.includes('_staging'))).toEqual([]);

  // DuckDB can reach a file in a bucket only through this cache.
  const cache = join(root, '.tarn', 'cache', 'files');
  const cached = () => readdirSync(cache).filter((name) => name.includes('.parquet'));
  expect(cached()).toEqual([]);
  expect((await rows('FROM gold.moves ORDER BY ALL')).map(Object.values)).toEqual([
    [1, 5, 'delete'],
    [1, 5, 'insert'],
    [1, 8, 'insert'],
    [2, 6, 'insert'],
    [3, 7, 'insert'],
  ]);
  expect(cached()).not.toEqual([]);
});

test('the built command line loads an inbox in a bucket on Spark, once', async () => {
  const Bucket = await s3.newBucket();
  const Body = '{"id":1}\n{"id":\n{"id":3}\n';
  await client.send(new sdk.PutObjectCommand({ Bucket, Key: 'inbox/day 1.jsonl', Body }));
  const { root, rows } = await openWorkspace({
    'tarn.yml': `storage: { location: s3://${Bucket}/lake }\nspark: { url: "${spark.url}" }\n`,
    'pipelines/p/pipeline.yml': `inbox: s3://${Bucket}/inbox\nsources: { events: {} }\n`,
  });
  const runOn = async (engine) => (await tarnJson(root, ['run', '--engine', engine, '--json'])).steps;
  expect(await runOn('spark')).toMatchObject([{ status: 'built', engine: 'spark', rows: 2 }]);
  expect(await runOn('duckdb')).toMatchObject([{ status: 'unchanged' }]);
  expect(await rows('SELECT id::INTEGER AS id FROM bronze.events ORDER BY id')).toEqual([
    { id: 1 },
    { id: 3 },
  ]);
  expect(await rows('SELECT line::INTEGER AS line FROM bronze.events_rejected')).toEqual([{ line: 2 }]);
});

test('a large file is copied in parts, byte for byte', async () => {
  const Bucket = await s3.newBucket();
  const partBytes = 5 * 2 ** 20;
  const Body = Buffer.alloc(2 * partBytes + 3, 'seven b');
  await client.send(new sdk.PutObjectCommand({ Bucket, Key: 'k=a+b/from', Body }));
  await copyObject(
    client,
    sdk,
    { bucket: Bucket, from: 'k=a+b/from', to: 'to', size: Body.length },
    partBytes,
  );
  const copy = await client.send(new sdk.GetObjectCommand({ Bucket, Key: 'to' }));
  expect(copy.ETag).toMatch(/-3"$/);
  expect(Body.equals(await copy.Body.transformToByteArray())).toBe(true);
});
