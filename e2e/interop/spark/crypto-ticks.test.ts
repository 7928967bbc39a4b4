import { it } from 'vitest';
import { FIRST, LATER, message, quote } from '../../pipelines/crypto-ticks/messages.ts';
import { expectEnginesAgree } from './both-engines.ts';

const whole = message({ bitcoin: quote(5, 7) });

/** Messages that the engines' own casts, trims and JSON readers would take differently. */
const AWKWARD = [
  whole + whole,
  `${whole} and more`,
  whole.slice(0, -1),
  whole.replaceAll('"', "'"),
  `[${whole}]`,
  'null',
  message({ n: quote('5d', 1), '\u00a0': quote(1, 1), o: quote(1, 0.1234567) }),
  message({ p: quote(1, 1), q: quote('?', 1) }).replace('"?"', 'NaN'),
];

const lines = (messages: string[]) => `${messages.join('\n')}\n`;

const allowances = { ignore: ['_loaded_at', 'ingestion_timestamp', 'ingestion_date'] };

it('crypto-ticks is the same on both engines, and each continues the other with late and repeated ticks', () =>
  expectEnginesAgree({
    pipeline: 'crypto-ticks',
    first: { 'first.jsonl': lines([...FIRST, ...AWKWARD]) },
    later: { 'later.jsonl': lines(LATER) },
    laterRows: { 'bronze.crypto_ticks_raw': LATER.length, 'silver.crypto_prices_rejected': 2 },
    allowances,
  }));

it('crypto-ticks builds its sample on both engines, and gives it up for real messages', () =>
  expectEnginesAgree({
    pipeline: 'crypto-ticks',
    sample: true,
    first: {},
    later: { 'real.jsonl': lines([whole]) },
    laterRows: { 'silver.crypto_prices': 1, 'gold.fact_crypto_prices': 1 },
    allowances,
  }));
