// The crypto-ticks tables worked out in plain JavaScript, from the rules and not from the SQL.
import { createHash } from 'node:crypto';
import { groups } from '../rows.ts';

const iso = (time: number) => new Date(time).toISOString().slice(0, 19);
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const isNumber = (value) => typeof value !== 'boolean' && Number.isFinite(Number(value));

function parse(line: string) {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function reasonOf(symbol, quote, call, time) {
  const measures = [quote.usd_market_cap, quote.usd_24h_vol, quote.usd_24h_change];
  if (!symbol.trim()) return 'missing_symbol';
  if ((quote.usd ?? null) === null) return 'missing_price';
  if (!isNumber(quote.usd) || quote.usd <= 0 || quote.usd >= 1e15) return 'invalid_price';
  if (!measures.every((value) => isNumber(value ?? 0))) return 'invalid_number';
  if ((quote.last_updated_at ?? call ?? null) === null) return 'missing_time';
  if (!(time > 0 && time < 1e14)) return 'invalid_time';
  return time > Date.now() + 86_400_000 ? 'future_time' : undefined;
}

function entriesOf(line: string) {
  const message = parse(line);
  if (!isObject(message)) return [{ line, symbol: null, reason: 'not_a_json_object' }];
  const coins = isObject(message.data) ? Object.keys(message.data) : [];
  if (coins.length === 0)
    return [{ line, symbol: null, reason: message.error ? 'error_message' : 'no_coins' }];
  const call = message.api_call_timestamp;
  const calledAt = Date.parse(/(Z|[+-]\d\d:\d\d)$/.test(call) ? call : `${call}Z`);
  return coins.map((symbol) => {
    const quote = message.data[symbol] ?? {};
    const time = (quote.last_updated_at ?? null) === null ? calledAt : 1000 * quote.last_updated_at;
    return { line, symbol, quote, time, calledAt, reason: reasonOf(symbol, quote, call, time) };
  });
}

function statistics(ticks) {
  const prices = ticks.map(({ quote }) => Number(quote.usd));
  const mean = sum(prices) / prices.length;
  const squares = sum(prices.map((price) => (price - mean) ** 2));
  return {
    symbol: ticks[0].symbol,
    open_price_usd: prices[0],
    close_price_usd: prices.at(-1),
    avg_price_usd: mean,
    max_price_usd: Math.max(...prices),
    min_price_usd: Math.min(...prices),
    price_volatility: prices.length > 1 ? Math.sqrt(squares / (prices.length - 1)) : null,
    tick_count: prices.length,
  };
}

const dateOf = ({ time }) => iso(time).slice(0, 10);
const cryptoKey = ({ symbol }) => createHash('md5').update(symbol).digest('hex');
const timeKey = ({ time }) => Number(iso(time).slice(0, 16).replace(/\D/g, ''));
const measuresOf = ({ quote, time }) => ({
  last_updated: time,
  price_usd: Number(quote.usd),
  market_cap: quote.usd_market_cap ?? null,
  volume_24h: quote.usd_24h_vol ?? null,
  percent_change_24h: quote.usd_24h_change ?? null,
});

function minuteOf([tick]) {
  const at = new Date(tick.time);
  return {
    time_key: timeKey(tick),
    minute_start: tick.time - (tick.time % 60_000),
    date: dateOf(tick),
    year: at.getUTCFullYear(),
    month: at.getUTCMonth() + 1,
    day: at.getUTCDate(),
    hour: at.getUTCHours(),
    minute: at.getUTCMinutes(),
    day_of_week: at.getUTCDay() + 1,
    is_weekend: at.getUTCDay() % 6 === 0,
  };
}

function dayOf(ticks) {
  const day = statistics(ticks);
  const volumes = ticks.flatMap(({ quote }) => quote.usd_24h_vol ?? []);
  const change_pct = 100 * (day.close_price_usd / day.open_price_usd - 1);
  return { date: dateOf(ticks[0]), ...day, change_pct, volume_24h: volumes.at(-1) ?? null };
}

/** Every table's rows, for these lines in the order of their loading. Times are epoch milliseconds. */
export function referenceTicks(lines: string[]) {
  const entries = lines.flatMap((line) => entriesOf(line));
  const ticks = groups(
    entries.filter(({ reason }) => !reason),
    ({ symbol, time }) => `${symbol} ${time}`,
  )
    .map((copies) => copies.toSorted((a, b) => (a.calledAt || 0) - (b.calledAt || 0)).at(-1))
    .toSorted((a, b) => a.time - b.time);
  const perCoin = (length: number) =>
    groups(ticks, ({ symbol, time }) => symbol + iso(time).slice(0, length));
  return {
    'bronze.crypto_ticks_raw': lines.map((raw_payload) => ({ raw_payload })),
    'silver.crypto_prices': ticks.map((tick) => ({ symbol: tick.symbol, ...measuresOf(tick) })),
    'silver.crypto_prices_rejected': entries
      .filter(({ reason }) => reason)
      .map(({ line, symbol, reason }) => ({ raw_payload: line, symbol, reject_reason: reason })),
    'gold.crypto_hourly_stats': perCoin(13).map((hour) => ({
      hour: hour[0].time - (hour[0].time % 3_600_000),
      ...statistics(hour),
    })),
    'gold.crypto_daily_summary': perCoin(10).map(dayOf),
    'gold.dim_crypto': perCoin(0).map((all) => ({
      crypto_key: cryptoKey(all[0]),
      symbol: all[0].symbol,
      first_date: dateOf(all[0]),
      last_date: dateOf(all.at(-1)),
      latest_price_usd: Number(all.at(-1).quote.usd),
      tick_count: all.length,
    })),
    'gold.dim_time': groups(ticks, timeKey).map(minuteOf),
    'gold.fact_crypto_prices': ticks.map((tick) => ({
      crypto_key: cryptoKey(tick),
      time_key: timeKey(tick),
      date: dateOf(tick),
      ...measuresOf(tick),
    })),
  };
}
