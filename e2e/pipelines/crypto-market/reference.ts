// The gold tables of crypto-market, worked out from the replies without SQL.

const dateOf = (milliseconds) => new Date(milliseconds).toISOString().slice(0, 10);
const known = (values) => values.filter((value) => value !== null);
const mean = (values) => (values.length ? values.reduce((a, b) => a + b) / values.length : null);
const aboveZero = (value) => (value > 0 ? value : null);
const SCORES = { 'Extreme Fear': 1, Fear: 2, Neutral: 3, Greed: 4, 'Extreme Greed': 5 };

function rounded(value, decimals = 2) {
  return value === null ? null : Number(value.toFixed(decimals)) + 0;
}

function deviation(values) {
  if (values.length < 2) return null;
  const centre = mean(values);
  return Math.sqrt(values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (values.length - 1));
}

function dailyPrices({ prices, market_caps, total_volumes }) {
  const [caps, volumes] = [new Map(market_caps), new Map(total_volumes)];
  const days = prices
    .filter(([, price]) => price > 0)
    .toSorted((a, b) => a[0] - b[0])
    .map(([time, price]) => ({
      price_date: dateOf(time),
      price_usd: price,
      market_cap_usd: aboveZero(caps.get(time)),
      volume_24h_usd: aboveZero(volumes.get(time)),
    }));
  return days.filter((day, index) => day.price_date !== days[index + 1]?.price_date);
}

function facts(coin_id, days, moods) {
  return days.map((day, index) => {
    const last = (count, name) =>
      known(days.slice(Math.max(0, index + 1 - count), index + 1).map((each) => each[name]));
    const before = days[index - 1]?.price_usd;
    const mood = moods.get(day.price_date);
    return {
      coin_id,
      ...day,
      price_change_pct_1d: before ? rounded((100 * (day.price_usd - before)) / before, 4) : null,
      moving_avg_7d: rounded(mean(last(7, 'price_usd'))),
      moving_avg_30d: rounded(mean(last(30, 'price_usd'))),
      volatility_7d: rounded(deviation(last(7, 'price_usd'))),
      avg_volume_7d: mean(last(7, 'volume_24h_usd')),
      fear_greed_value: mood ? Number(mood.value) : null,
      market_sentiment: mood?.value_classification ?? null,
      sentiment_score: SCORES[mood?.value_classification] ?? null,
      ma30_signal: day.price_usd > (mean(last(30, 'price_usd')) ?? 0) ? 'ABOVE_MA30' : 'BELOW_MA30',
    };
  });
}

function coin(coin_id, days) {
  const prices = days.map((day) => day.price_usd);
  const [low, high] = [Math.min(...prices), Math.max(...prices)];
  return {
    coin_id,
    first_tracked_date: days[0].price_date,
    last_tracked_date: days.at(-1).price_date,
    total_days_tracked: days.length,
    all_time_low: low,
    all_time_high: high,
    avg_price: rounded(mean(prices)),
    avg_daily_volume: mean(known(days.map((day) => day.volume_24h_usd))),
    price_range_pct: rounded((100 * (high - low)) / low),
  };
}

const [DAY_NAMES, MONTH_NAMES] = [{ weekday: 'long' }, { month: 'long' }].map(
  (part) => new Intl.DateTimeFormat('en', { ...part, timeZone: 'UTC' }),
);

function calendarDay(date_day) {
  const date = new Date(date_day);
  // An ISO week belongs to the year of its Thursday.
  const thursday = new Date(date.getTime() + (3 - ((date.getUTCDay() + 6) % 7)) * 864e5);
  return {
    date_day,
    year: date.getUTCFullYear(),
    month: date.getUTCMonth() + 1,
    day_of_month: date.getUTCDate(),
    day_of_week: date.getUTCDay() + 1,
    week_of_year: Math.floor((thursday.getTime() - Date.UTC(thursday.getUTCFullYear())) / 864e5 / 7) + 1,
    quarter: Math.floor(date.getUTCMonth() / 3) + 1,
    is_weekend: date.getUTCDay() % 6 === 0,
    day_name: DAY_NAMES.format(date),
    month_name: MONTH_NAMES.format(date),
  };
}

/** `replies` by coin id. Mean volumes are left unrounded: at that size the order of a sum can move a cent. */
export function referenceGold(replies, readings) {
  const moods = new Map(readings.map((reading) => [dateOf(1000 * reading.timestamp), reading]));
  const coins = Object.entries(replies).map(([id, reply]) => ({ id, days: dailyPrices(reply) }));
  const dates = new Set<string>(coins.flatMap(({ days }) => days.map((day) => day.price_date)));
  return {
    dim_coins: coins.map(({ id, days }) => coin(id, days)),
    dim_dates: [...dates].sort().map(calendarDay),
    fact_market_daily: coins.flatMap(({ id, days }) => facts(id, days, moods)),
  };
}
