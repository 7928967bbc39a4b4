import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { hasSharedData, sharedPath } from '#support/paths';
import { startReplayServer } from '#support/replay-server';
import { dailyEvents } from '../../../electron/engine/run/generate/events.ts';
import { findGenerator } from '../../../electron/engine/run/generate/generator.ts';
import { loadWorkspace } from '../../../electron/engine/workspace/workspace.ts';
import { bundledWorkspace } from '../bundled.ts';
import { FIRST, LATER, message, quote } from './messages.ts';
import { expectTicks } from './expect-ticks.ts';

const BRONZE = 'bronze.crypto_ticks_raw';

it('builds the sample, gives it up for real messages, and takes late and repeated ones as a full refresh does', async () => {
  const workspace = await bundledWorkspace(['crypto-ticks'], { sample: true });
  const { root, write, run, rows } = workspace;
  const folder = join(root, 'inbox/crypto-ticks/sample');
  const sample = readdirSync(folder).flatMap((name) =>
    readFileSync(join(folder, name), 'utf8').trim().split('\n'),
  );
  await run();
  await expectTicks(workspace, sample);

  const load = async (name, lines) => {
    write({ [`inbox/crypto-ticks/${name}.jsonl`]: `${lines.join('\n')}\n` });
    expect((await run()).status).toBe('success');
  };
  await load('first', FIRST);
  await expectTicks(workspace, FIRST, { skip: BRONZE });
  write({ 'inbox/crypto-ticks/sample/more.jsonl': `${message({ aldercoin: quote(5, 0) })}\nbroken\n` });
  await load('a-later', LATER);
  await expectTicks(workspace, [...FIRST, ...LATER], { skip: BRONZE });
  expect(
    await rows(`select open_price_usd, close_price_usd, volume_24h, tick_count
      from gold.crypto_daily_summary where symbol = 'bitcoin' order by date`),
  ).toEqual([
    { open_price_usd: 90, close_price_usd: 102, volume_24h: 9, tick_count: 4 },
    { open_price_usd: 97, close_price_usd: 97, volume_24h: null, tick_count: 1 },
  ]);

  await run({ fullRefresh: true });
  await expectTicks(workspace, [...FIRST, ...LATER], { skip: BRONZE });
});

it('generates prices that depend on the time alone, and move little from one message to the next', async () => {
  const { root, lakehouse } = await bundledWorkspace(['crypto-ticks']);
  const { pipelines } = await loadWorkspace(root);
  const pricesAt = async (volume: number) => {
    const settings = { volume, days: 2, invalid: 0, late: 0, duplicates: 0 };
    const prices: number[] = [];
    for await (const events of dailyEvents(lakehouse, await findGenerator(root, pipelines, {}, { settings })))
      prices.push(...events.map(({ json }) => JSON.parse(json).data.cedarcoin.usd));
    return prices;
  };
  const [hourly, often] = [await pricesAt(24), await pricesAt(240)];
  expect(hourly).toHaveLength(48);
  expect(often.filter((_, index) => index % 10 === 0)).toEqual(hourly);
  const largestMove = Math.max(...often.slice(1).map((price, index) => Math.abs(price / often[index] - 1)));
  expect(largestMove).toBeGreaterThan(0);
  expect(largestMove).toBeLessThan(0.02);
});

it.skipIf(!hasSharedData())('polls only when live, and dates a reply without times by its call', async () => {
  const server = await startReplayServer();
  onTestFinished(server.close);
  const { run, rows } = await bundledWorkspace(['crypto-ticks']);
  await run({ params: { coingecko_url: server.url }, select: [BRONZE] });
  expect(server.requests).toEqual([]);

  for (let poll = 0; poll < 2; poll++) await run({ params: { coingecko_url: server.url, live: 'true' } });
  expect(Object.fromEntries(server.requests[0].url.searchParams)).toEqual({
    ids: 'bitcoin,ethereum,solana',
    vs_currencies: 'usd',
    include_market_cap: 'true',
    include_24hr_vol: 'true',
    include_24hr_change: 'true',
    include_last_updated_at: 'true',
  });
  const saved = JSON.parse(readFileSync(sharedPath('data/crypto/simple_price.json'), 'utf8'));
  const sent = (await rows(`from ${BRONZE} order by ingestion_timestamp`)).map((row) =>
    JSON.parse(row.raw_payload),
  );
  expect(sent).toMatchObject([0, 1].map(() => ({ status: 'success', data: saved, source_system: 'tarn' })));
  expect(
    await rows(`select symbol, epoch_ms(last_updated) as time, price_usd, market_cap, volume_24h, percent_change_24h
      from silver.crypto_prices order by time, symbol`),
  ).toEqual(
    sent.flatMap(({ api_call_timestamp }) =>
      Object.keys(saved).map((symbol) => ({
        symbol,
        time: Date.parse(`${api_call_timestamp}Z`),
        price_usd: saved[symbol].usd,
        market_cap: saved[symbol].usd_market_cap,
        volume_24h: null,
        percent_change_24h: saved[symbol].usd_24h_change,
      })),
    ),
  );
});
