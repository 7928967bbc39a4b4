import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { hasSharedData, sharedPath } from '#support/paths';
import { json, startReplayServer } from '#support/replay-server';
import { statuses, stepOf } from '#support/workspace';
import { restoreTable } from '../../../electron/engine/run/restore.ts';
import { bundledWorkspace } from '../bundled.ts';
import { referenceGold } from './reference.ts';

const DAY = 86_400_000;
const MARCH = Date.UTC(2024, 2, 1);
const PRICES =
  'select coin_id, price_date, price_usd, market_cap_usd, volume_24h_usd from silver.daily_prices order by all';

async function cryptoWorkspace({ sample = false } = {}) {
  const workspace = await bundledWorkspace(['crypto-market'], { sample });
  const drop = (files) =>
    workspace.write(
      Object.fromEntries(
        Object.entries(files).map(([name, content]) => [
          `inbox/crypto-market/${name}`,
          typeof content === 'string' ? content : JSON.stringify(content),
        ]),
      ),
    );
  const values = async (sql) => (await workspace.rows(sql)).map(Object.values);
  return { ...workspace, drop, values };
}

const warnings = (run) =>
  JSON.stringify(
    run.steps.flatMap((step) => [...step.warnings, ...step.tests.filter((test) => test.status !== 'pass')]),
  );

it('gives up the sample for real data, merges later loads, and keeps bad points out', async () => {
  const { root, lakehouse, drop, run, values } = await cryptoWorkspace({ sample: true });
  expect(warnings(await run())).toBe('[]');
  expect(
    await values(
      'select count(fear_greed_value), count(distinct sentiment_score) from gold.fact_market_daily',
    ),
  ).toEqual([[3 * 365, 5]]);

  drop({
    'market_chart/Steady (1).json': {
      prices: [0.1, 0.1, 0.1, 0, null].map((price, day) => [MARCH + day * DAY, price]),
      market_caps: [
        [MARCH + DAY, 7],
        [MARCH + 2 * DAY, 0],
      ],
      total_volumes: [
        [MARCH + 2 * DAY, 9],
        [MARCH, -1],
      ],
    },
    'market_chart/refused.json': { status: { error_code: 429 } },
  });
  const second = await run();
  expect(warnings(second)).toMatch(/Steady \(1\).json: 2 left out, as the price is not above zero/);
  expect(warnings(second)).toContain('refused.json: 1 left out, as the reply has no prices');
  expect(await values('from silver.fear_greed')).toEqual([]);
  expect(await values('select distinct ma30_signal from gold.fact_market_daily')).toEqual([['BELOW_MA30']]);

  const reading = (day, value) => ({
    value,
    value_classification: 'Fear',
    timestamp: `${(MARCH + day * DAY) / 1000}`,
  });
  drop({
    'market_chart/steady.json': {
      prices: [
        [MARCH + 5000, 0.3],
        [MARCH, 0.2],
        [MARCH + DAY, -4],
      ],
    },
    'fear_greed/reply.json': { data: [reading(0, '30'), reading(1, '101'), reading(2, '30.5')] },
  });
  await run();
  const merged = [
    ['steady', '2024-03-01', 0.3, null, null],
    ['steady', '2024-03-02', 0.1, 7, null],
    ['steady', '2024-03-03', 0.1, null, 9],
  ];
  expect(await values(PRICES)).toEqual(merged);
  expect(await values('select fear_greed_value from gold.fact_market_daily order by price_date')).toEqual([
    [30],
    [null],
    [null],
  ]);

  const good = (await lakehouse.lake.table('bronze.historical_prices').latest())?.version;
  drop({ 'market_chart/future.json': { prices: [[Date.UTC(2200, 0), 1]] } });
  expect(statuses(await run())).toMatchObject({
    'silver.daily_prices': 'failed',
    'gold.dim_coins': 'skipped',
  });
  expect(await values(PRICES)).toEqual(merged);

  // The way out that the test's hint gives.
  rmSync(join(root, 'inbox/crypto-market/market_chart/future.json'));
  await restoreTable(lakehouse, 'bronze.historical_prices', good);
  expect((await run()).status).toBe('success');
  expect(await values(PRICES)).toEqual(merged);
}, 60_000);

describe.skipIf(!hasSharedData())('on real replies', () => {
  const saved = (name) => readFileSync(sharedPath('data/crypto', name), 'utf8');
  const COINS = ['bitcoin', 'chainlink', 'ethereum'];
  const [LIST, WHOLE] = [
    'fear_greed/fng_history_data_array.json',
    'fear_greed/fng_limit2_full_response.json',
  ];

  it('matches a separate calculation in every gold figure', async () => {
    const { drop, run, rows, values } = await cryptoWorkspace();
    const names = [...COINS.map((coin) => `market_chart/${coin}.json`), LIST, WHOLE];
    drop(Object.fromEntries(names.map((name) => [name, saved(name)])));
    expect((await run()).status).toBe('success');

    expect(
      await values(
        "select count(*), count(distinct price_date) from staging.price_points where coin_id = 'bitcoin'",
      ),
    ).toEqual([[1827, 1826]]);
    expect(
      await values(`select price_usd, fear_greed_value, market_sentiment from gold.fact_market_daily
        where coin_id = 'bitcoin' and price_date = '2023-10-25'`),
    ).toEqual([[34616.51520538621, 72, 'Greed']]);

    const readings = [...JSON.parse(saved(LIST)), ...JSON.parse(saved(WHOLE)).data];
    expect(await values('select count(*) from silver.fear_greed')).toEqual([[readings.length]]);
    const replies = Object.fromEntries(
      COINS.map((coin) => [coin, JSON.parse(saved(`market_chart/${coin}.json`))]),
    );
    for (const [table, expected] of Object.entries(referenceGold(replies, readings))) {
      const actual = await rows(
        `select columns(name -> name <> '_loaded_at') from gold.${table} order by 1, 2`,
      );
      expect(actual.map(Object.keys)).toEqual(expected.map(Object.keys));
      const isWrong = (name, value, wanted) =>
        /^avg_.*volume/.test(name) ? !(Math.abs(value - wanted) < 0.0051) : value !== wanted;
      expect(
        actual.filter((row, index) =>
          Object.keys(row).some((name) => isWrong(name, row[name], expected[index][name])),
        ),
      ).toEqual([]);
    }
  }, 60_000);

  it('fetches only when live, warns of one failed coin and fails when all do', async () => {
    const { run, values } = await cryptoWorkspace();
    const server = await startReplayServer();
    onTestFinished(server.close);
    const params = {
      coingecko_url: `${server.url}/api/v3`,
      fear_greed_url: server.url,
      coins: 'bitcoin,nocoin',
    };
    await run({ params, select: ['bronze'] });
    expect(server.requests).toEqual([]);

    const partial = await run({ params: { ...params, live: true } });
    expect(partial.status).toBe('success');
    expect(JSON.stringify(stepOf(partial, 'bronze.historical_prices').warnings)).toContain('nocoin');
    expect(server.requests.map(({ url }) => url.pathname + url.search)).toEqual(
      expect.arrayContaining([
        '/api/v3/coins/bitcoin/market_chart?vs_currency=usd&days=90&interval=daily',
        '/fng/?limit=90',
      ]),
    );
    const summary = `select coin_id, total_days_tracked, (select count(*) from silver.fear_greed),
      (select price_usd from silver.daily_prices where price_date = last_tracked_date) from gold.dim_coins`;
    expect(await values(summary)).toEqual([['bitcoin', 1826, 90, 34616.51520538621]]);

    server.on('/api/v3/coins/bitcoin/market_chart', json({ error: 'too much history' }, 401));
    const failed = await run({ params: { ...params, live: true, fear_greed_url: `${server.url}/fng/` } });
    expect(failed.status).toBe('failed');
    expect(statuses(failed)).toMatchObject({
      'bronze.historical_prices': 'failed',
      'gold.fact_market_daily': 'skipped',
    });
    expect(stepOf(failed, 'bronze.fear_greed').error).toBeUndefined();
    expect(await values(summary)).toEqual([['bitcoin', 1826, 90, 34616.51520538621]]);
  }, 60_000);
});
