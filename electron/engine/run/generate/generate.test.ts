import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openWorkspace } from '#support/workspace';
import { packageRoot } from '../../package-root.ts';
import { loadWorkspace } from '../../workspace/workspace.ts';
import { clearSample, sampledPipelines, sampleFolder } from '../sample/sample.ts';
import { dailyEvents, jsonLines } from './events.ts';
import { nextDay, writeDays, writeStream } from './files.ts';
import { findGenerator } from './generator.ts';
import { pacedEvents } from './paced.ts';

const CLEAN = { duplicates: 0, late: 0, invalid: 0 };

async function shop(files = {}) {
  const bundled = (name) => readFileSync(join(packageRoot(), 'pipelines/ecommerce/generators', name), 'utf8');
  const { root, lakehouse } = await openWorkspace({
    'pipelines/shop/generators/orders.sql': bundled('orders.sql'),
    'pipelines/shop/generators/orders.yml': bundled('orders.yml'),
    ...files,
  });
  const { pipelines } = await loadWorkspace(root);
  const generator = (settings = {}, params = {}) => findGenerator(root, pipelines, {}, { settings, params });
  const events = async (settings) => collect(dailyEvents(lakehouse, await generator(settings)));
  return { root, lakehouse, generator, events };
}

async function collect(stream) {
  const all = [];
  for await (const batch of stream)
    all.push(...batch.map((event) => ({ ...event, ...JSON.parse(event.json) })));
  return all;
}

const contents = (folder) =>
  readdirSync(folder)
    .map((name) => readFileSync(join(folder, name), 'utf8'))
    .join('');
const shareOf = (items, test) => items.filter(test).length / items.length;

it('walks each order through its steps, 10 to 60 seconds apart, cancelling 8 % at each', async () => {
  const events = await (await shop()).events({ ...CLEAN, days: 2, volume: 2000 });
  const byOrder = new Map();
  for (const event of events) byOrder.set(event.key, [...(byOrder.get(event.key) ?? []), event]);
  const orders = [...byOrder.values()].filter(([first]) => first.timestamp < '2025-03-04T23:56');
  const paths = orders.map((order) => order.map(({ status }) => status).join());
  const expected = {
    'pending,cancelled': 0.08,
    'pending,confirmed,cancelled': 0.92 * 0.08,
    'pending,confirmed,processing,cancelled': 0.92 ** 2 * 0.08,
    'pending,confirmed,processing,shipped': 0.92 ** 3,
  };
  expect(new Set(paths)).toEqual(new Set(Object.keys(expected)));
  for (const [path, share] of Object.entries(expected))
    expect(Math.abs(shareOf(paths, (each) => each === path) - share)).toBeLessThan(0.02);
  const gaps = orders.flatMap((order) =>
    order.slice(1).map((event, index) => event.arrivesAt - order[index].arrivesAt),
  );
  expect(gaps.filter((gap) => gap < 10_000 || gap > 60_000)).toEqual([]);
  const kinds = (name) => new Set(events.map((event) => event[name])).size;
  expect(['product_id', 'quantity', 'payment_method'].map(kinds)).toEqual([15, 5, 6]);
  expect(shareOf(events, (event) => 'cancellation_reason' in event === (event.status === 'cancelled'))).toBe(
    1,
  );
  expect(shareOf(events, ({ total, price, quantity }) => Math.abs(total - price * quantity) < 1e-6)).toBe(1);
});

it('spoils the shares of events that it is asked to', async () => {
  const { events } = await shop();
  const spoiled = (share) => events({ ...CLEAN, days: 1, volume: 1500, ...share });
  const clean = new Set((await spoiled({})).map(({ json }) => json));
  expect((await spoiled({ duplicates: 0.3 })).length / clean.size).toBeCloseTo(1.3, 1);
  expect(shareOf(await spoiled({ invalid: 0.3 }), ({ json }) => !clean.has(json))).toBeCloseTo(0.3, 1);
  const onTime = (await spoiled({ late: 0.3 })).filter(
    (event) => event.arrivesAt === Date.parse(event.timestamp),
  );
  expect(onTime.length / clean.size).toBeCloseTo(0.7, 1);
});

it('writes the same bytes in one go or day by day, on any number of threads, and overwrites nothing', async () => {
  const { root, lakehouse, generator, events } = await shop();
  const settings = { days: 2, volume: 200, late: 0.3 };
  const oneDay = await generator({ ...settings, days: 1 });
  const folder = sampleFolder(root, oneDay.pipeline);
  await lakehouse.database.setLimits({ threads: 1 });
  await writeDays(lakehouse, oneDay, folder);
  await writeDays(lakehouse, { ...oneDay, start: await nextDay(folder, oneDay) }, folder);
  await expect(writeDays(lakehouse, await generator({ seed: 2 }), folder)).rejects.toThrow(
    'already has events',
  );
  await expect(writeDays(lakehouse, oneDay, join(root, 'lake/x'))).rejects.toThrow('lake folder');

  await lakehouse.database.setLimits({ threads: 8 });
  expect(contents(folder)).toBe(jsonLines(await events(settings)));
  expect(contents(folder)).not.toBe(jsonLines(await events({ ...settings, seed: 2 })));

  expect(await sampledPipelines(root)).toEqual(['shop']);
  await clearSample(lakehouse);
  expect(readdirSync(join(root, 'inbox/shop'))).toEqual([]);
});

it('paces orders by the clock', async () => {
  const { root, lakehouse, generator } = await shop();
  const orders = await generator(CLEAN);
  const begin = Date.UTC(2030, 0, 1);
  let now = begin;
  const clock = { now: () => now, sleep: async (milliseconds) => void (now += milliseconds) };
  const seen = [];
  async function* watched() {
    const pace = { duration: 25_000, minDelay: 200, maxDelay: 900 };
    for await (const batch of pacedEvents(lakehouse, orders, pace, undefined, clock)) {
      seen.push(...batch.map((event) => ({ ...event, ...JSON.parse(event.json), now })));
      yield batch;
    }
  }
  await writeStream(root, orders, join(root, 'out'), watched(), undefined);
  expect(now).toBe(begin + 25_000);
  expect(seen.map(({ timestamp }) => Date.parse(timestamp))).toEqual(seen.map((event) => event.now));
  const starts = seen.filter(({ status }) => status === 'pending').map((event) => event.now);
  expect(starts.at(-1)).toBeGreaterThan(now - 900);
  expect(
    starts.slice(1).filter((time, index) => time - starts[index] < 200 || time - starts[index] > 900),
  ).toEqual([]);
  expect(seen.map(({ status }) => status)).toContain('confirmed');
  expect(readdirSync(join(root, 'out')).length).toBeGreaterThan(3);
  expect(contents(join(root, 'out'))).toBe(jsonLines(seen));
});

it('refuses wrong settings, params and templates', async () => {
  const { generator, events } = await shop({
    'pipelines/shop/generators/orders.sql': 'select 1 as order_id',
  });
  for (const settings of [{ late: 5 }, { volume: 1e9 }, { start: '2025-02-30' }, { days: 0.5 }])
    await expect(generator(settings)).rejects.toMatchObject({ code: 'usage' });
  await expect(generator({}, { custmers: 5 })).rejects.toMatchObject({
    problem: { hint: 'Did you mean customers?' },
  });
  await expect(events({})).rejects.toThrow('no column _arrives_at');
});
