import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FakeClock } from '#support/clock';
import { openWorkspace } from '#support/workspace';
import { maintain } from '../../electron/engine/run/maintain.ts';
import { event, openShop } from '../pipelines/ecommerce-support.ts';
import { deltalakePeer } from './deltalake-peer.ts';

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
