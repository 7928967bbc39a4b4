import type { ChartSpec } from './chart.ts';

/** Every result column that the chart reads, and those among them that must be numbers. */
export function chartColumns(chart: ChartSpec): { all: string[]; numeric: string[] } {
  const names = (fields: ({ column: string } | undefined)[]) => fields.map((each) => each?.column);
  const numeric: (string | undefined)[] = [];
  const other = 'tooltip' in chart ? names(chart.tooltip) : [];
  switch (chart.type) {
    case 'pie':
    case 'rose':
      numeric.push(...names([chart.value].flat()));
      other.push(chart.category.column, chart.type === 'rose' ? chart.series : undefined);
      break;
    case 'heatmap':
      numeric.push(chart.value.column);
      other.push(chart.x.column, chart.y.column, chart.value.status);
      break;
    case 'kpi':
      (chart.previous ? numeric : other).push(...names([chart.value, chart.previous]));
      break;
    case 'table':
      for (const each of chart.columns ?? []) {
        (each.thresholds ? numeric : other).push(each.column);
        other.push(each.status);
      }
      break;
    default:
      if (chart.type === 'candlestick') {
        numeric.push(
          ...names([chart.open, chart.high, chart.low, chart.close, chart.volume, ...chart.lines]),
        );
      } else {
        numeric.push(...names(chart.y));
        other.push(chart.series);
      }
      (chart.type === 'bar' && chart.bin ? numeric : other).push(chart.x.column);
      for (const place of chart.references.flatMap(({ at, from, to }) => [at, from, to])) {
        if (typeof place === 'object') other.push(place.column);
      }
      if (chart.type === 'bar') {
        numeric.push(chart.error?.low, chart.error?.high);
        other.push(chart.color_by);
      }
  }
  const given = (list: (string | undefined)[]) => list.filter((name) => name !== undefined);
  return { all: given([...numeric, ...other]), numeric: given(numeric) };
}
