import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FakeClock } from '#support/clock';
import { s3Server } from '#support/s3/store';
import { openWorkspace } from '#support/workspace';
import { maintain } from '../../../electron/engine/run/maintain/maintain.ts';
import { event, openShop } from '../../pipelines/ecommerce/workspace.ts';
import { deltalakePeer } from './peer.ts';

const DAY = 86_400_000;

test('deltalake reads a table after expiry, vacuum and log clean-up, and can append to it', async () => {
  const ask = await deltalakePeer();
  const { root, lakehouse, write, run, rows } = await openWorkspace({
    'pipelines/p/pipeline.yml':
      'sources: { t: }\nretention: { tables: { bronze.t: { keep: 90d, column: day } } }',
  });
  for (let id = 0; id < 12; id++) {
    write({ [`inbox/p/${id}.csv`]: `id,day\n${id},${id < 9 ? '2001' : '2201'}-01-01\n` });
    await run();
  }
  const clock = new FakeClock(new Date(Date.now() + 8 * DAY).toISOString());
  const { tables } = await maintain(lakehouse, { pipeline: 'p', expire: true }, { clock });
  expect(tables[0]).toMatchObject({ expiry: { rows: 9 }, log: { files: 10 }, vacuum: {}, errors: [] });

  const path = join(root, 'lake/bronze/t');
  const [read, marks] = await ask(
    { action: 'query', path, queries: ['select id from t order by id'] },
    { action: 'marks', path, names: ['tarn:file:0.csv'] },
    { action: 'append', path, rows: [{ id: 12 }] },
  );
  expect(read).toEqual([[['9'], ['10'], ['11']]]);
  expect(marks).toEqual([expect.any(Number)]);
  await run();
  expect(await rows('select id from bronze.t order by id')).toEqual([9, 10, 11, 12].map((id) => ({ id })));
});

test("the shop's gold stays right through expiry, and late events add to orders whose events have gone", async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const shop = await openShop();
  const expireAfter = async (days) => {
    vi.setSystemTime(Date.now() + days * DAY);
    const { tables } = await maintain(shop.lakehouse, { expire: true, keepVersions: 0 });
    expect(tables.flatMap(({ notes, errors }) => [...notes, ...errors])).toEqual([]);
    return Object.fromEntries(tables.flatMap(({ table, expiry }) => (expiry ? [[table, expiry.rows]] : [])));
  };
  shop.drop([
    event('A', '2025-03-01T09:00:00Z', 'pending'),
    event('B', '2025-03-01T10:00:00Z', 'pending'),
    event('B', '2025-03-03T10:00:00Z', 'shipped', { total: 30 }),
    event('', '2025-03-01T10:00:00Z', 'pending'),
    'not json',
  ]);
  await shop.build();
  expect(await expireAfter(91)).toEqual({
    'bronze.ecommerce_sales': 4,
    'bronze.ecommerce_sales_rejected': 1,
  });
  shop.drop([event('C', '2025-06-01T09:00:00Z', 'shipped')]);
  await shop.build();
  await shop.expectGold();

  expect(await expireAfter(275)).toEqual({
    'bronze.ecommerce_sales': 1,
    'silver.ecommerce_sales': 3,
    'silver.ecommerce_sales_rejected': 1,
  });
  shop.drop([event('A', '2025-03-04T09:00:00Z', 'shipped'), event('B', '2025-03-02T10:00:00Z', 'confirmed')]);
  await shop.build();
  await shop.expectGold();
  await expect(shop.run({ fullRefresh: true })).rejects.toThrow('Rebuilding silver.orders');
});

test('a lake on S3 is expired, compacted and cleaned up, with its change feed and Iceberg metadata kept', async () => {
  const s3 = await s3Server();
  for (const [name, value] of Object.entries(s3.env)) vi.stubEnv(name, value);
  onTestFinished(async () => {
    vi.unstubAllEnvs();
    await s3.stop();
  });
  const location = `s3://${await s3.newBucket()}/lake`;
  const { lakehouse, write, run, rows } = await openWorkspace({
    'tarn.yml': `storage: { location: '${location}' }\niceberg: true`,
    'pipelines/p/pipeline.yml': 'sources: { t: }\nretention: { silver: { keep: 90d, column: day } }',
    'pipelines/p/models/silver/t.sql': `{{ config(materialized='incremental', unique_key='id', change_data_feed=true) }}
      select id, day from {{ changes(source('bronze', 't')) }}`,
  });
  for (const id of [1, 2, 3]) {
    write({ [`inbox/p/${id}.csv`]: `id,day\n${id},${id < 3 ? '2201' : '2001'}-01-01\n` });
    await run();
  }
  const storage = await lakehouse.storageAt(`${location}/silver/t`);
  const data = async () => (await storage.list('')).files;
  expect(await data()).toHaveLength(3);
  const { tables } = await maintain(lakehouse, { expire: true });
  expect(tables.at(-1)).toMatchObject({ expiry: { rows: 1 }, compaction: { from: 2, to: 1 }, errors: [] });
  expect((await storage.list('_change_data')).files).toHaveLength(1);

  const clock = new FakeClock(new Date(Date.now() + 8 * DAY).toISOString());
  await maintain(lakehouse, {}, { clock });
  expect(await data()).toHaveLength(1);
  expect((await storage.list('')).folders).toEqual(['_delta_log', 'metadata']);
  expect(await rows('select id from silver.t order by id')).toEqual([{ id: 1 }, { id: 2 }]);
}, 180_000);
