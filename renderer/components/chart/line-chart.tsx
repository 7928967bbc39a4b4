import {
  Area,
  CartesianGrid,
  ComposedChart,
  Line,
  Tooltip,
  XAxis,
  YAxis,
  type DotItemDotProps,
} from 'recharts';
import {
  AXIS_HEIGHT,
  axisScale,
  axisTitles,
  labelWidth,
  measuresOf,
  PLOT_MARGIN,
  scaleProps,
  TOOLTIP_STYLE,
  valueScale,
  valueTitle,
  xPlacement,
} from './axes.ts';
import { ChartFrame, type LegendItem } from './chart-frame.tsx';
import { fieldLines, PointTooltip } from './chart-tooltip.tsx';
import type { ChartProps, SpecOf } from './chart-types.ts';
import { PALETTE_SIZE } from './colors.ts';
import { referenceLegend, References } from './references.tsx';
import { bridgeMissingRows, toPlot } from './series.ts';

export function LineChart({ spec, result, label, colorMemory }: ChartProps<SpecOf<'line' | 'area'>>) {
  const { series, points: unplaced } = toPlot(result, { ...spec, y: measuresOf(spec), colorMemory }, 'by-x');
  const x = xPlacement(spec, result, unplaced);
  const placed = unplaced.flatMap((point) => {
    const position = x.place(point.x);
    return position === null ? [] : { ...point, position };
  });
  const points = bridgeMissingRows(placed.sort((a, b) => a.position - b.position));
  const titles = axisTitles(spec, result);
  const stacked = spec.type === 'area' && spec.stacked;
  const isRight = (index: number) => series[index]?.field.axis === 'right';
  const onRight = spec.y.filter(({ axis }) => axis === 'right');
  const rightAxis = spec.type === 'line' && onRight.length > 0 ? spec.y2_axis : undefined;
  const pointsOn = (right: boolean) =>
    points.map((point) => ({
      ...point,
      values: point.values.filter((_, index) => isRight(index) === right),
    }));
  const legend = series.map((each, index): LegendItem => ({
    ...each,
    label: isRight(index) ? `${each.label} (right)` : each.label,
    mark: index < PALETTE_SIZE ? 'line' : 'dashed',
  }));

  // A value between two gaps has no line to show it.
  const loneDot =
    (which: number, color: string) =>
    ({ index, cx, cy }: DotItemDotProps) => {
      const has = (at: number) => typeof points[at]?.values[which] === 'number';
      return has(index) && !has(index - 1) && !has(index + 1) ? (
        <circle key={index} cx={cx} cy={cy} r={2.5} fill={color} />
      ) : null;
    };

  return (
    <ChartFrame
      legend={[...(spec.series || series.length > 1 ? legend : []), ...referenceLegend(spec)]}
      topTitle={titles.y}
      rightTitle={rightAxis && valueTitle(rightAxis, onRight)}
      bottomTitle={titles.x}
    >
      {(size) => {
        const y = valueScale(spec, result, pointsOn(false), size.height / 45);
        const y2 =
          rightAxis &&
          axisScale(
            rightAxis,
            pointsOn(true).flatMap(({ values }) => values),
            size.height / 45,
          );
        return (
          <ComposedChart {...size} data={points} margin={PLOT_MARGIN} stackOffset="sign" aria-label={label}>
            <CartesianGrid vertical={false} />
            <XAxis
              {...scaleProps(x.scale(size.width))}
              dataKey="position"
              height={AXIS_HEIGHT}
              interval="preserveStartEnd"
            />
            <YAxis {...scaleProps(y)} width={labelWidth(y.ticks.map(y.format))} interval={0} />
            {y2 && (
              <YAxis
                {...scaleProps(y2)}
                yAxisId="right"
                orientation="right"
                width={labelWidth(y2.ticks.map(y2.format))}
                interval={0}
              />
            )}
            <References spec={spec} result={result} placeX={x.place} />
            {series.map(({ color }, index) => {
              const mark = {
                dataKey: `values.${index}`,
                ...(isRight(index) && { yAxisId: 'right' }),
                stroke: color,
                strokeWidth: points.length > 400 ? 1.25 : 2,
                strokeDasharray: index < PALETTE_SIZE ? undefined : '5 3',
                dot: loneDot(index, color),
                activeDot: { r: 3.5, stroke: 'var(--surface)', fill: color },
                isAnimationActive: false,
              };
              return spec.type === 'line' ? (
                <Line key={index} {...mark} />
              ) : (
                <Area
                  key={index}
                  {...mark}
                  fill={color}
                  fillOpacity={stacked ? 0.45 : 0.16}
                  stackId={stacked ? 'stack' : undefined}
                />
              );
            })}
            <Tooltip
              {...TOOLTIP_STYLE}
              content={({ active, activeIndex }) =>
                active && (
                  <PointTooltip
                    result={result}
                    series={series}
                    point={points[Number(activeIndex)]}
                    x={spec.x}
                    details={(row) => fieldLines(result, row, spec.tooltip)}
                  />
                )
              }
            />
          </ComposedChart>
        );
      }}
    </ChartFrame>
  );
}
