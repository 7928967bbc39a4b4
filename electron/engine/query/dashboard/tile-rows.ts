import { identifier } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import type { ChartSpec } from '../../workspace/dashboard/chart.ts';
import type { Readable, Rows } from './query.ts';

export interface ChartResult extends Rows {
  /** Present when `rows` is not the whole result. `peaks` keeps a series' shape; `sample` is spread evenly; `merged` joins neighbouring candles. */
  reduced?: { method: 'peaks' | 'sample' | 'merged' | 'first'; totalRows: number };
}

const ROW_LIMITS: Record<ChartSpec['type'], number> = {
  line: 2000,
  area: 2000,
  scatter: 2000,
  heatmap: 5000,
  table: 1000,
  bar: 500,
  candlestick: 300,
  rose: 500,
  pie: 100,
  kpi: 1,
};

/** Past this many, lines cannot be told apart, and reducing them would return too many rows. */
const MAX_SERIES = 24;

/** For each series and bucket: its first, last, lowest and highest point, and a gap. */
const POINTS_PER_BUCKET = 5;

/** The rows to draw: all of them when they are few, else a reduction that DuckDB makes. */
export async function readChartRows(query: Readable, chart: ChartSpec): Promise<ChartResult> {
  const limit = ROW_LIMITS[chart.type];
  const head = await query.read(`FROM ${query.source} LIMIT ${limit + 1}`);
  if (head.rows.length <= limit) return head;

  const series = 'series' in chart && chart.series ? identifier(chart.series) : 'NULL';
  const counts = await query.read(`SELECT count(*), count(DISTINCT ${series}) FROM ${query.source}`);
  const [totalRows = 0, seriesCount = 0] = counts.rows.flat().map(Number);

  if (chart.type === 'line' || chart.type === 'area') {
    const kind = head.columns.find(({ name }) => name === chart.x.column)?.kind;
    if (kind === 'number' || kind === 'date' || kind === 'timestamp') {
      if (seriesCount > MAX_SERIES) {
        throw new TarnError(
          'query',
          `${seriesCount} series are too many to draw; the limit is ${MAX_SERIES}.`,
          {
            hint: 'Filter or group them in the SQL.',
          },
        );
      }
      const lines = Math.max(seriesCount, chart.y.length);
      const buckets = Math.max(40, Math.floor(limit / POINTS_PER_BUCKET / lines));
      const most = buckets * POINTS_PER_BUCKET * (lines + 1) ** 2;
      const peaks = await query.read(
        `${peaksSql(query.source, chart, kind === 'number', buckets)} LIMIT ${most}`,
      );
      if (peaks.rows.length >= totalRows) return peaks;
      return { ...peaks, reduced: { method: peaks.rows.length < most ? 'peaks' : 'first', totalRows } };
    }
  }
  if (chart.type === 'candlestick') {
    const times = await query.read(
      `SELECT count(DISTINCT ${identifier(chart.x.column)}) FROM ${query.source}`,
    );
    if (Number(times.rows[0]?.[0]) < totalRows) {
      throw new TarnError('query', 'Each candle needs a time of its own.', {
        hint: 'Filter the SQL to one instrument, or group it by period.',
      });
    }
    const merged = await query.read(mergedCandlesSql(query.source, chart, Math.ceil(totalRows / limit)));
    return { ...merged, reduced: { method: 'merged', totalRows } };
  }
  if (chart.type === 'scatter') {
    const sample = await query.read(
      `FROM ${query.source} USING SAMPLE reservoir(${limit} ROWS) REPEATABLE (1)`,
    );
    return { ...sample, reduced: { method: 'sample', totalRows } };
  }
  return { ...head, rows: head.rows.slice(0, limit), reduced: { method: 'first', totalRows } };
}

/** Joins each run of `size` candles into one. Columns that cannot be joined, such as a tooltip's, are left out. */
function mergedCandlesSql(
  source: string,
  chart: Extract<ChartSpec, { type: 'candlestick' }>,
  size: number,
): string {
  const x = `tile.${identifier(chart.x.column)}`;
  const rules = new Map<string, (column: string) => string>();
  for (const place of chart.references.flatMap(({ at, from, to }) => [at, from, to])) {
    if (typeof place === 'object') rules.set(place.column, (column) => `arg_min(${column}, ${x})`);
  }
  for (const last of [...chart.lines, chart.close])
    rules.set(last.column, (column) => `arg_max(${column}, ${x})`);
  if (chart.volume) rules.set(chart.volume.column, (column) => `sum(${column})`);
  rules.set(chart.open.column, (column) => `arg_min(${column}, ${x})`);
  rules.set(chart.high.column, (column) => `max(${column})`);
  for (const least of [chart.low, chart.x]) rules.set(least.column, (column) => `min(${column})`);
  const columns = [...rules].map(
    ([name, rule]) => `${rule(`tile.${identifier(name)}`)} AS ${identifier(name)}`,
  );
  return `
    SELECT ${columns.join(', ')}
    FROM (SELECT *, (row_number() OVER (ORDER BY ${x}) - 1) // ${size} AS tarn_candle FROM ${source} AS tile) AS tile
    GROUP BY tarn_candle ORDER BY tarn_candle`;
}

/**
 * M4 aggregation, with gaps. It chooses x positions and then returns the real rows of every series
 * at them, so that stacks stay aligned and a tooltip shows only values that exist.
 */
function peaksSql(
  source: string,
  chart: Extract<ChartSpec, { type: 'line' | 'area' }>,
  isNumeric: boolean,
  buckets: number,
): string {
  const x = `tile.${identifier(chart.x.column)}`;
  const position = isNumeric ? `${x}::DOUBLE` : `epoch(${x})`;
  const picks = chart.y.flatMap(({ column }) => {
    const y = `tile.${identifier(column)}`;
    return [`arg_min(${x}, ${y})`, `arg_max(${x}, ${y})`, `min(${x}) FILTER (${y} IS NULL)`];
  });
  const bucket = `least(${buckets - 1}, floor(${buckets} * (${position} - span.low) / span.width))`;
  return `
    WITH tile AS MATERIALIZED ${source},
    span AS (
      SELECT min(${position}) AS low, nullif(max(${position}) - min(${position}), 0) AS width
      FROM tile WHERE isfinite(${position})
    ),
    kept AS (
      SELECT unnest([min(${x}), max(${x}), ${picks.join(', ')}]) AS x
      FROM tile, span WHERE isfinite(${position})
      GROUP BY ${bucket}${chart.series ? `, tile.${identifier(chart.series)}` : ''}
    )
    FROM tile WHERE ${x} IN (SELECT kept.x FROM kept) ORDER BY ${x}`;
}
