import { groups } from '../rows.ts';

// The scoring method in plain JavaScript, for hourly History Bulk records. It shares nothing with the SQL.

const SECTORS = ['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW'];

const sum = (rows, name) => rows.reduce((total, row) => total + row[name], 0);
const mean = (rows, name) => (rows.length > 0 ? sum(rows, name) / rows.length : null);
const share = (rows, test) => rows.filter(test).length / rows.length;
const dayCount = (rows) => new Set(rows.map((row) => row.date)).size;
const quality = (ratio) => (ratio >= 0.6 ? 'good' : ratio >= 0.2 ? 'partial' : 'low');
const monthOf = ({ city_name, year, month }) => ({ city_name, year, month });

const groupsBy = (rows, ...names) => groups(rows, (row) => JSON.stringify(names.map((name) => row[name])));

const months = (rows, ...more) => groupsBy(rows, 'city_name', 'year', 'month', ...more);

function toHour(record, options) {
  const local = new Date((record.dt + record.timezone) * 1000);
  const day = options.day_boundary === 'local' ? local : new Date(record.dt * 1000);
  const daylight = local.getUTCHours() >= 7 && local.getUTCHours() <= 19;
  const density = (100 * record.main.pressure) / (287.058 * (record.main.temp + 273.15));
  return {
    ...record.main,
    city_name: record.city_name,
    date: day.toISOString().slice(0, 10),
    year: day.getUTCFullYear(),
    month: day.getUTCMonth() + 1,
    local_hour: local.getUTCHours(),
    daylight,
    clouds: record.clouds.all,
    precipitation: [record.rain, record.snow].reduce(
      (mm, fall) => mm + (fall?.['1h'] ?? (fall?.['3h'] ?? 0) / 3),
      0,
    ),
    weather_main: record.weather[0].main,
    sector: Math.round(record.wind.deg / 45) % 8,
    source: record.uv_index === undefined ? 'clouds' : 'uv',
    solar: record.uv_index ?? (daylight ? 1 - record.clouds.all / 100 : 0),
    power: 0.5 * density * record.wind.speed ** 3,
  };
}

function scale(hours, measure, target, baselineYear) {
  const years = groupsBy(hours, 'year').sort((a, b) => b.length - a.length || a[0].year - b[0].year);
  const baseline = years.find(([first]) => first.year === baselineYear) ?? years[0];
  const values = baseline.map((hour) => hour[measure]).sort((a, b) => a - b);
  const [low, high] = [5, 95].map((percent) => values[Math.ceil((values.length * percent) / 100) - 1]);
  for (const hour of hours) {
    hour[target] = Math.min(1, Math.max(0, (hour[measure] - low) / Math.max(high - low, 1e-6)));
  }
}

function toDay(hours) {
  const daylight = hours.filter((hour) => hour.daylight);
  return {
    ...monthOf(hours[0]),
    date: hours[0].date,
    hours_observed: hours.length,
    hours_daylight: daylight.length,
    solar_idx_day: mean(daylight, 'sun'),
    wind_idx_day: mean(hours, 'wind'),
    rps_day: mean(hours, 'rps'),
    precip_1d_sum: sum(hours, 'precipitation'),
    avg_clouds: mean(hours, 'clouds'),
    avg_humidity: mean(hours, 'humidity'),
    max_temp: Math.max(...hours.map((hour) => hour.temp)),
    min_temp: Math.min(...hours.map((hour) => hour.temp)),
    pct_sunny_hours: share(hours, (hour) => hour.sun > 0.6),
    pct_windy_hours: share(hours, (hour) => hour.wind > 0.6),
    day_coverage_pct: daylight.length / 13,
    coverage_quality: quality(daylight.length / 13),
  };
}

function byHour(hours, measures) {
  return months(hours, 'local_hour').map((rows) => {
    const ratio = dayCount(rows) / new Date(Date.UTC(rows[0].year, rows[0].month, 0)).getUTCDate();
    return {
      ...monthOf(rows[0]),
      local_hour: rows[0].local_hour,
      ...Object.fromEntries(Object.entries(measures).map(([column, name]) => [column, mean(rows, name)])),
      obs_days: dayCount(rows),
      hours_coverage_pct: ratio,
      coverage_quality: dayCount(rows) < 7 ? 'low' : quality(ratio),
    };
  });
}

function conditions(hours) {
  const baseline = mean(hours, 'rps');
  return groupsBy(hours, 'weather_main').map((rows) => {
    const average = mean(rows, 'rps');
    const variance = rows.reduce((total, row) => total + (row.rps - average) ** 2, 0) / (rows.length - 1);
    const margin = 1.96 * Math.sqrt(variance / rows.length);
    return {
      ...monthOf(rows[0]),
      weather_main: rows[0].weather_main,
      n_hours: rows.length,
      n_days: dayCount(rows),
      rps_mean: average,
      rps_baseline: baseline,
      rps_delta: average - baseline,
      rps_delta_pct: 100 * (average / baseline - 1),
      rps_ci_low: rows.length > 1 ? average - margin : null,
      rps_ci_high: rows.length > 1 ? average + margin : null,
      rps_reduction_confident: average + margin < baseline,
    };
  });
}

function sectors(hours) {
  return groupsBy(hours, 'sector')
    .sort((a, b) => b.length - a.length || a[0].sector - b[0].sector)
    .map((rows) => ({
      ...monthOf(rows[0]),
      sector_name: SECTORS[rows[0].sector],
      n_hours: rows.length,
      n_days: dayCount(rows),
      sector_hours_share: rows.length / hours.length,
      wind_power_wm2_avg: mean(rows, 'power'),
      wind_norm_avg: mean(rows, 'wind'),
    }));
}

function comparison(day, days) {
  const date = `${day.year - 1}${day.date.slice(4)}`;
  const earlier = days.find((other) => other.city_name === day.city_name && other.date === date);
  return {
    city_name: day.city_name,
    date: day.date,
    rps_today: day.rps_day,
    rps_last_year: earlier?.rps_day ?? null,
    diff_abs: earlier ? day.rps_day - earlier.rps_day : null,
    diff_pct: earlier?.rps_day ? 100 * (day.rps_day / earlier.rps_day - 1) : null,
    coverage_quality: day.coverage_quality,
  };
}

/** The rows of the daily fact and of each answer, by table name. `options` are the pipeline's params. */
export function referenceGold(records, options = {}) {
  const hours = records.map((record) => toHour(record, options));
  for (const rows of groupsBy(hours, 'city_name', 'month'))
    scale(rows, 'power', 'wind', options.baseline_year);
  for (const rows of groupsBy(hours, 'city_name', 'month', 'source'))
    scale(rows, 'solar', 'sun', options.baseline_year);
  for (const hour of hours) {
    if (!hour.daylight) hour.sun = 0;
    hour.rps = hour.daylight ? 0.6 * hour.sun + 0.4 * hour.wind : hour.wind;
  }
  const hoursByDay = groupsBy(hours, 'city_name', 'date');
  const days = hoursByDay.map(toDay);

  const allows = (list, value) => !list || list.includes(value);
  const asked = (row) =>
    allows(options.cities, row.city_name) &&
    allows(options.years, row.year) &&
    allows(options.months, row.month);
  const usable = (day) => asked(day) && (options.include_low_coverage || day.coverage_quality !== 'low');
  const usableHours = hoursByDay.filter((_, index) => usable(days[index])).flat();
  const top = (rows) => rows.slice(0, options.top_k ?? 5).map((row, index) => ({ ...row, rank: index + 1 }));
  const topDays = (name, sign) =>
    months(days.filter(usable)).flatMap((rows) =>
      top(rows.sort((a, b) => sign * (a[name] - b[name]) || a.date.localeCompare(b.date))),
    );

  return {
    fact_weather_daily: days,
    q1_solar_hour_by_month: byHour(
      hours.filter((hour) => hour.daylight && asked(hour)),
      {
        solar_idx_mean: 'sun',
        avg_clouds: 'clouds',
        precip_1h_mean: 'precipitation',
      },
    ),
    q2_wind_patterns: byHour(hours.filter(asked), { wind_idx_mean: 'wind', wind_power_wm2_mean: 'power' }),
    q3_weather_main: months(usableHours).flatMap(conditions),
    q4_today_vs_last_year: days
      .filter((day) => asked(day) && day.date === (options.compare_date ?? day.date))
      .map((day) => comparison(day, days)),
    q5_best_days_topk: topDays('rps_day', -1),
    q5_worst_days_topk: topDays('rps_day', 1),
    q6_wind_sector_topk: months(usableHours).flatMap((rows) => top(sectors(rows))),
    q7_hottest_topk: topDays('max_temp', -1),
    q7_coldest_topk: topDays('min_temp', 1),
  };
}
