import { CartesianGrid, Scatter, ScatterChart as Plot, Tooltip, XAxis, YAxis, ZAxis } from 'recharts';
import {
  AXIS_HEIGHT,
  axisTitles,
  labelWidth,
  measuresOf,
  PLOT_MARGIN,
  scaleProps,
  TOOLTIP_STYLE,
  valueScale,
  xPlacement,
} from './axes.ts';
import { ChartFrame } from './chart-frame.tsx';
import { fieldLines, PointTooltip } from './chart-tooltip.tsx';
import type { ChartProps, SpecOf } from './chart-types.ts';
import { referenceLegend, References } from './references.tsx';
import { toPlot, type Point } from './series.ts';

export function ScatterChart({ spec, result, label, colorMemory }: ChartProps<SpecOf<'scatter'>>) {
  const { series, points } = toPlot(result, { ...spec, y: measuresOf(spec), colorMemory }, 'by-row');
  const x = xPlacement(spec, result, points);
  const titles = axisTitles(spec, result);
  const dots = series.map((_, index) =>
    points
      .map((point) => ({ point, position: x.place(point.x), value: point.values[index] }))
      .filter(({ position, value }) => position !== null && value !== null),
  );
  const area = points.length > 300 ? 16 : 40;
  return (
    <ChartFrame
      legend={[...(spec.series || series.length > 1 ? series : []), ...referenceLegend(spec)]}
      topTitle={titles.y}
      bottomTitle={titles.x}
    >
      {(size) => {
        const y = valueScale(spec, result, points, size.height / 45);
        return (
          <Plot {...size} margin={PLOT_MARGIN} aria-label={label}>
            <CartesianGrid />
            <XAxis
              {...scaleProps(x.scale(size.width))}
              dataKey="position"
              padding={{ left: 8, right: 4 }}
              height={AXIS_HEIGHT}
              interval="preserveStartEnd"
            />
            <YAxis
              {...scaleProps(y)}
              dataKey="value"
              padding={{ bottom: 8 }}
              width={labelWidth(y.ticks.map(y.format))}
              interval={0}
            />
            <ZAxis range={[area, area]} />
            <References spec={spec} result={result} placeX={x.place} />
            {series.map(({ color }, index) => (
              <Scatter
                key={index}
                data={dots[index]}
                fill={color}
                fillOpacity={0.75}
                isAnimationActive={false}
              />
            ))}
            <Tooltip
              {...TOOLTIP_STYLE}
              cursor={false}
              content={({ active, payload }) =>
                active && (
                  <PointTooltip
                    result={result}
                    series={series}
                    point={(payload[0]?.payload as { point: Point } | undefined)?.point}
                    x={spec.x}
                    details={(row) => fieldLines(result, row, spec.tooltip)}
                  />
                )
              }
            />
          </Plot>
        );
      }}
    </ChartFrame>
  );
}
