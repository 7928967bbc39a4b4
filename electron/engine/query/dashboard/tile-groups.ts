import { identifier, identifiers, literal, subquery } from '../../compute/sql.ts';
import type { ChartSpec } from '../../workspace/dashboard/chart.ts';
import { chartColumns } from '../../workspace/dashboard/columns.ts';
import type { Rows } from './query.ts';

/** The columns that a chart's `aggregate` makes, which the query itself need not return. */
export function countedColumns(chart: ChartSpec): string[] {
  if (!('aggregate' in chart) || chart.aggregate !== 'count') return [];
  return ('value' in chart ? [chart.value] : chart.y).map(({ column }) => column);
}

/** `source` with its rows combined as the chart's `aggregate` asks. Names come largest first, anything else in order. */
export function groupedSource(
  source: string,
  chart: ChartSpec,
  columns: Rows['columns'],
  summary?: string,
): string {
  if (!('aggregate' in chart) || !chart.aggregate) return source;
  const values = ('value' in chart ? [chart.value] : chart.y).map(({ column }) => column);
  const place = chart.type === 'pie' ? chart.category.column : chart.x.column;
  const [x, first] = [identifier(place), identifier(values[0] ?? '')];
  if (chart.type === 'bar' && chart.bin) return histogram(source, x, first, chart.bin);

  const split = chart.type === 'heatmap' ? chart.y.column : chart.type === 'pie' ? undefined : chart.series;
  const keys = [...new Set([place, split ?? place])];
  const combined = values.map((name) => {
    const argument = chart.aggregate === 'count' ? '*' : `tile.${identifier(name)}`;
    return `${chart.aggregate}(${argument}) AS ${identifier(name)}`;
  });
  // Any other column has a value only where the whole group agrees on it.
  const others = [...new Set([...chartColumns(chart).all, summary ?? place])]
    .filter((name) => !keys.includes(name) && !values.includes(name))
    .map(identifier)
    .map((name) => `if(min(tile.${name}) = max(tile.${name}), min(tile.${name}), NULL) AS ${name}`);
  const isRanked =
    columns.find(({ name }) => name === place)?.kind === 'text' &&
    (chart.type === 'bar' || chart.type === 'pie');
  return subquery(`
    FROM (SELECT ${[identifiers(keys), ...combined, ...others].join(', ')} FROM ${source} AS tile GROUP BY ALL)
    ORDER BY ${isRanked ? `sum(${first}::DOUBLE) OVER (PARTITION BY ${x}) DESC, ` : ''}${identifiers(keys)}`);
}

/** Empty steps are kept, since bars stand evenly spaced whatever their x. */
function histogram(source: string, x: string, count: string, bin: number): string {
  return subquery(`
    WITH counts AS (
      SELECT floor(round(tile.${x} / ${literal(bin)}, 9))::BIGINT AS step, count(*) AS n
      FROM ${source} AS tile WHERE isfinite(tile.${x}::DOUBLE) GROUP BY ALL
    ),
    steps AS (SELECT unnest(generate_series(min(step), max(step))) AS step FROM counts)
    SELECT steps.step * ${literal(bin)} AS ${x}, coalesce(n, 0) AS ${count}
    FROM steps LEFT JOIN counts USING (step) ORDER BY steps.step`);
}
