import {
  Bar,
  BarChart as Plot,
  CartesianGrid,
  ErrorBar,
  ReferenceLine,
  Tooltip,
  XAxis,
  YAxis,
} from 'recharts';
import {
  AXIS_HEIGHT,
  axisTitles,
  categoryProps,
  labelWidth,
  measuresOf,
  PLOT_MARGIN,
  scaleProps,
  TOOLTIP_STYLE,
  valueScale,
} from './axes.ts';
import { BarLabels, labelRoom } from './bar-labels.tsx';
import { cellOf, formatField, nameOf, toNumber } from './cells.ts';
import { ChartFrame, type LegendItem, type Size } from './chart-frame.tsx';
import { fieldLines, PointTooltip } from './chart-tooltip.tsx';
import type { Cell, ChartProps, ChartResult, Row, SpecOf } from './chart-types.ts';
import { referenceLegend, References } from './references.tsx';
import { toPlot, type Point } from './series.ts';

type BarSpec = SpecOf<'bar'>;

const LEAST_ROW_HEIGHT = 13;

export function BarChart({ spec, result, label, colorMemory }: ChartProps<BarSpec>) {
  const { horizontal, error, color_by } = spec;
  const y = measuresOf(spec);
  const { series, points } = toPlot(
    result,
    { ...spec, y, series: color_by ?? spec.series, colorMemory },
    color_by ? 'by-row' : 'by-x',
  );
  const data = points.map((point, position) => ({
    ...point,
    position,
    errors: errorOffsets(spec, result, point),
  }));
  const titles = axisTitles(spec, result);
  const names = points.map(({ x }) => nameOf(x));
  const placeX = (cell: Cell) => (names.includes(nameOf(cell)) ? names.indexOf(nameOf(cell)) : null);
  const legend: LegendItem[] = [
    ...(spec.series || color_by || series.length > 1 ? series : []),
    ...(error ? [{ label: error.label, color: 'var(--text)', mark: 'whisker' as const }] : []),
    ...referenceLegend(spec),
  ];

  const details = (row: Row) => {
    const lines = fieldLines(result, row, spec.tooltip);
    if (!error) return lines;
    const ends = [error.low, error.high].map((column) => formatField(result, row, { ...y[0], column }));
    return [{ label: error.label, value: ends.join(' to ') }, ...lines];
  };

  const axes = ({ width, height }: Size) => {
    if (horizontal) {
      const nameWidth = Math.min(labelWidth(names), width * 0.4);
      const scale = valueScale(spec, result, points, (width - nameWidth) / 55);
      const room = labelRoom(spec, result, { series, points }, scale, width - nameWidth);
      return (
        <>
          <XAxis
            {...scaleProps(scale)}
            height={AXIS_HEIGHT}
            interval="preserveStartEnd"
            padding={{ left: room.low, right: room.high }}
          />
          <YAxis {...categoryProps(points, nameWidth - 10)} width={nameWidth} interval={0} />
        </>
      );
    }
    const scale = valueScale(spec, result, points, height / 45);
    const room = labelRoom(spec, result, { series, points }, scale, height - AXIS_HEIGHT);
    return (
      <>
        <XAxis
          {...categoryProps(points, Math.max(66, width / points.length - 16))}
          height={AXIS_HEIGHT}
          interval="equidistantPreserveStart"
          minTickGap={6}
        />
        <YAxis
          {...scaleProps(scale)}
          width={labelWidth(scale.ticks.map(scale.format))}
          interval={0}
          padding={{ bottom: room.low, top: room.high }}
        />
      </>
    );
  };

  return (
    <ChartFrame
      legend={legend}
      topTitle={horizontal ? titles.x : titles.y}
      bottomTitle={horizontal ? titles.y : titles.x}
      minHeight={horizontal ? points.length * LEAST_ROW_HEIGHT + AXIS_HEIGHT : 0}
    >
      {(size) => (
        <Plot
          {...size}
          data={data}
          layout={horizontal ? 'vertical' : 'horizontal'}
          margin={{ ...PLOT_MARGIN, ...(horizontal && { top: 0 }) }}
          stackOffset="sign"
          barCategoryGap={spec.bin ? 1 : '14%'}
          barGap={1}
          maxBarSize={horizontal ? 28 : 64}
          aria-label={label}
        >
          <CartesianGrid vertical={horizontal} horizontal={!horizontal} syncWithTicks />
          {axes(size)}
          {series.map((each, index) => (
            <Bar
              key={index}
              dataKey={`values.${index}`}
              fill={each.color}
              radius={spec.stacked ? 0 : horizontal ? [0, 2, 2, 0] : [2, 2, 0, 0]}
              // Each coloured row has a value in one series only, so stacking gives its bar the whole band.
              stackId={spec.stacked || color_by ? 'stack' : undefined}
              isAnimationActive={false}
            >
              {error && (
                <ErrorBar
                  dataKey={`errors.${index}`}
                  width={4}
                  stroke="var(--text)"
                  strokeWidth={1.25}
                  isAnimationActive={false}
                />
              )}
              {spec.labels && (
                <BarLabels spec={spec} result={result} plot={{ series, points }} which={index} />
              )}
            </Bar>
          ))}
          <ReferenceLine {...(horizontal ? { x: 0 } : { y: 0 })} stroke="var(--border-strong)" />
          <References spec={spec} result={result} placeX={placeX} />
          <Tooltip
            {...TOOLTIP_STYLE}
            content={({ active, activeIndex }) =>
              active && (
                <PointTooltip
                  result={result}
                  series={series}
                  point={points[Number(activeIndex)]}
                  x={spec.x}
                  details={details}
                />
              )
            }
          />
        </Plot>
      )}
    </ChartFrame>
  );
}

/** Recharts wants an interval as its distances from the value. */
function errorOffsets({ error }: BarSpec, result: ChartResult, { rows, values }: Point) {
  if (!error) return [];
  return values.map((value, index) => {
    const low = toNumber(cellOf(result, rows[index], error.low));
    const high = toNumber(cellOf(result, rows[index], error.high));
    return value === null || low === null || high === null ? undefined : [value - low, high - value];
  });
}
