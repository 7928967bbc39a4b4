import { readFileSync } from 'node:fs';
import { it } from 'vitest';
import { hasSharedData, sharedPath } from '#support/paths';
import { expectEnginesAgree } from './both-engines.ts';

const DAY = 86_400_000;
const LAST_DAY = Date.UTC(2023, 9, 25);

const saved = (...names: string[]) =>
  Object.fromEntries(names.map((name) => [name, readFileSync(sharedPath('data/crypto', name))]));

it.skipIf(!hasSharedData())('crypto-market is the same on both engines, and each continues the other', () =>
  expectEnginesAgree({
    pipeline: 'crypto-market',
    first: {
      ...saved('market_chart/bitcoin.json', 'market_chart/chainlink.json', 'market_chart/ethereum.json'),
      ...saved('fear_greed/fng_history_data_array.json'),
      'market_chart/refused.json': JSON.stringify({ status: { error_code: 429 } }),
      'market_chart/Dust (1).json': JSON.stringify({
        prices: [1.5e-9, 0, null, '5d', '1_0', 2e-9].map((price, day) => [LAST_DAY - day * DAY, price]),
        market_caps: [null, [LAST_DAY, 1e21]],
      }),
      // Of two readings that tie, the one with a label wins.
      'fear_greed/tie.json': JSON.stringify({
        data: [null, 'Fear'].map((label) => ({
          value: '30',
          value_classification: label,
          timestamp: '1400000000',
        })),
      }),
    },
    later: {
      ...saved('fear_greed/fng_limit2_full_response.json'),
      'market_chart/later/bitcoin.json': JSON.stringify({
        prices: [
          [LAST_DAY, 34_000.5],
          [LAST_DAY + DAY, 35_000.25],
        ],
      }),
    },
    laterRows: {
      'staging.price_points': 2,
      'staging.fear_greed_readings': 2,
      'silver.daily_prices': 2,
      'silver.fear_greed': 2,
    },
    allowances: {
      ignore: ['_loaded_at', '_processed_at'],
      rounded: {
        avg_price: 2,
        avg_daily_volume: 2,
        price_range_pct: 2,
        price_change_pct_1d: 4,
        moving_avg_7d: 2,
        moving_avg_30d: 2,
        volatility_7d: 2,
        avg_volume_7d: 2,
      },
    },
  }),
);
