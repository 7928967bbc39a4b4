import { identifier, identifiers } from '../../compute/sql.ts';
import type { WrittenChart } from '../../workspace/dashboard/chart.ts';
import type { Readable, Rows } from './query.ts';

type Profiled = Rows['columns'][number] & { distinct: number; low: number; high: number };

const MAX_COLUMNS = 40;
const MAX_SERIES = 8;

// Numbers that name or place a row, and measure nothing.
const KEY_NAME = /(^|_)(id|key|code|rank)$/i;
const CALENDAR_NAME = /(^|_)(year|quarter|month|week|day|weekday|hour|minute)$/i;

/** The chart that suits a result, judged by its columns' types and by how many values each has. */
export async function suggestChart(query: Readable, columns: Rows['columns']): Promise<WrittenChart> {
  const { rows, profiled } = await profile(query, columns);
  const isCalendar = ({ name, type }: Profiled) => CALENDAR_NAME.test(name) && /INT/.test(type);
  const measures = profiled.filter(
    (each) => each.kind === 'number' && !KEY_NAME.test(each.name) && !isCalendar(each),
  );
  const [measure, second] = measures;
  if (rows === 1 && measure && !second) return { type: 'kpi', value: measure.name };
  if (rows <= 1) return { type: 'table' };

  const places = profiled.filter((each) => !measures.includes(each) && each.distinct > 1);
  const time =
    places.find(({ kind }) => kind === 'date' || kind === 'timestamp') ??
    places.filter(isCalendar).sort((a, b) => b.distinct - a.distinct)[0];
  const categories = places
    .filter((each) => each !== time)
    .sort((a, b) => Number(a.kind === 'number') - Number(b.kind === 'number'));
  const x = time ?? categories[0];
  const count = { y: unusedName('rows', columns), aggregate: 'count' };

  if (!measure) {
    const [fewest] = categories.toSorted((a, b) => a.distinct - b.distinct);
    if (fewest && fewest.distinct < rows) return { ...bars(fewest), ...count };
    return time && time.distinct < rows ? { type: 'line', x: time.name, ...count } : { type: 'table' };
  }
  if (!x) {
    const isSequence = measure.distinct === rows && measure.high - measure.low === rows - 1;
    if (second) return { type: isSequence ? 'line' : 'scatter', x: measure.name, y: second.name };
    return { type: 'bar', x: measure.name, ...count, bin: binSize(measure) };
  }

  const prices = ['open', 'high', 'low', 'close'].flatMap((part) => {
    const found = measures.find(({ name }) => name.toLowerCase().split('_').includes(part));
    return found ? [[part, found.name] as const] : [];
  });
  if (time?.distinct === rows && prices.length === 4) {
    const volume = measures.find(({ name }) => /volume/i.test(name));
    return {
      type: 'candlestick',
      x: time.name,
      ...Object.fromEntries(prices),
      ...(volume && { volume: volume.name }),
    };
  }

  const others = x.distinct < rows ? categories.filter((each) => each !== x) : [];
  const series = others.find(({ distinct }) => distinct <= MAX_SERIES);
  const across =
    series ?? (time ? undefined : others.find(({ distinct }) => Math.max(distinct, x.distinct) <= 50));
  const spots = across ? await countPairs(query, x, across) : x.distinct;
  // Floating-point columns tend to hold readings and ratios, which do not add up.
  const combine = spots < rows && { aggregate: /DOUBLE|FLOAT/.test(measure.type) ? 'avg' : 'sum' };
  if (across && !series)
    return { type: 'heatmap', x: x.name, y: across.name, value: measure.name, ...combine };

  const alike = measures
    .filter((each) => each === measure || sharesAxis(each, measure))
    .map(({ name }) => name);
  const y = series || alike.length === 1 || alike.length > 4 ? measure.name : alike;
  return {
    ...(time ? { type: 'line', x: x.name } : bars(x)),
    y,
    ...(series && { series: series.name }),
    ...combine,
  };
}

function bars({ name, distinct }: Profiled): WrittenChart {
  return { type: 'bar', x: name, ...(distinct > 8 && { horizontal: true }) };
}

/** Whether neither column would flatten the other. */
function sharesAxis(a: Profiled, b: Profiled): boolean {
  const size = ({ low, high }: Profiled) => Math.max(Math.abs(low), Math.abs(high));
  return a.type === b.type && size(a) < size(b) * 5 && size(b) < size(a) * 5;
}

/** A round step that gives at most about thirty bars. */
function binSize({ low, high, type }: Profiled): number {
  const rough = Math.max((high - low) / 30, /INT/.test(type) ? 1 : 0) || 1;
  const exponent = Math.floor(Math.log10(rough));
  return [1, 2, 5, 10].map((n) => Number(`${n}e${exponent}`)).find((step) => step >= rough) ?? 1;
}

function unusedName(name: string, columns: Rows['columns']): string {
  return columns.some((each) => each.name.toLowerCase() === name) ? unusedName(`${name}_`, columns) : name;
}

async function profile(query: Readable, columns: Rows['columns']) {
  const plain = columns.filter(({ type }) => !/^(STRUCT|MAP|UNION|BLOB)|]$/.test(type)).slice(0, MAX_COLUMNS);
  const figures = plain.flatMap(({ name, kind }) => {
    const column = identifier(name);
    const end = (pick: string) =>
      kind === 'number' ? `${pick}(${column}::DOUBLE) FILTER (isfinite(${column}::DOUBLE))` : 'NULL';
    return [`count(DISTINCT ${column}) + (count(${column}) < count(*))::INT`, end('min'), end('max')];
  });
  const answer = await query.read(`SELECT ${['count(*)', ...figures].join(', ')} FROM ${query.source}`);
  const [rows = 0, ...numbers] = answer.rows.flat().map(Number);
  const profiled = plain.map((column, index): Profiled => {
    const [distinct = 0, low = 0, high = 0] = numbers.slice(index * 3);
    return { ...column, distinct, low, high };
  });
  return { rows, profiled };
}

async function countPairs(query: Readable, a: Profiled, b: Profiled): Promise<number> {
  const pairs = `SELECT DISTINCT ${identifiers([a.name, b.name])} FROM ${query.source}`;
  return Number((await query.read(`SELECT count(*) FROM (${pairs})`)).rows[0]?.[0]);
}
