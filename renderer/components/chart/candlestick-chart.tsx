import {
  CartesianGrid,
  ComposedChart,
  Line,
  Tooltip,
  useXAxisScale,
  useYAxisScale,
  XAxis,
  YAxis,
} from 'recharts';
import {
  AXIS_HEIGHT,
  axisScale,
  labelWidth,
  PLOT_MARGIN,
  scaleProps,
  titled,
  TOOLTIP_STYLE,
  valueTitle,
  xPlacement,
  xTitle,
} from './axes.ts';
import { cellOf, formatField, labelOf, toNumber } from './cells.ts';
import { ChartFrame, type LegendItem } from './chart-frame.tsx';
import { fieldLines, TooltipCard } from './chart-tooltip.tsx';
import { UndrawableError, type ChartProps, type Field, type SpecOf } from './chart-types.ts';
import { NAMED_COLORS } from './colors.ts';
import { referenceLegend, referencePositions, References } from './references.tsx';
import { extent, numberScale } from './scales.ts';

const LINE_COLORS = [NAMED_COLORS.blue, NAMED_COLORS.purple, NAMED_COLORS.yellow, NAMED_COLORS.pink];
const [RISE, FALL] = [NAMED_COLORS.green, NAMED_COLORS.orange];

/** The part of the plot's height that volume takes. */
const VOLUME_SHARE = 0.2;

interface Candle {
  position: number;
  /** Open, high, low and close. */
  prices: (number | null)[];
  volume: number | null;
}

export function CandlestickChart({ spec, result, label }: ChartProps<SpecOf<'candlestick'>>) {
  const { open, high, low, close, volume, y_axis } = spec;
  const asPrice = (field: Field) => ({ unit: open.unit ?? y_axis.unit, decimals: open.decimals, ...field });
  const [prices, lines] = [[open, high, low, close].map(asPrice), spec.lines.map(asPrice)];
  const rows = result.rows.map((row) => ({ row, x: cellOf(result, row, spec.x.column) }));
  const x = xPlacement(spec, result, rows);
  const candles = rows
    .flatMap(({ row, x: cell }) => {
      const read = ({ column }: Field) => toNumber(cellOf(result, row, column));
      const position = x.place(cell);
      if (position === null) return [];
      return {
        row,
        position,
        prices: prices.map(read),
        lines: lines.map(read),
        volume: volume ? read(volume) : null,
      };
    })
    .sort((a, b) => a.position - b.position);
  if (new Set(candles.map(({ position }) => position)).size < candles.length) {
    throw new UndrawableError('Each candle needs a time of its own. Filter the SQL to one instrument.');
  }
  const values = [
    ...candles.flatMap((candle) => [...candle.prices, ...candle.lines]),
    ...referencePositions(spec, result, 'y').map(toNumber),
  ];
  const legend: LegendItem[] = [
    { label: 'Up', color: RISE, mark: 'hollow' },
    { label: 'Down', color: FALL },
    ...lines.map((line, index) => ({
      label: labelOf(line),
      color: LINE_COLORS[index] ?? '',
      mark: 'line' as const,
    })),
    ...referenceLegend(spec),
  ];
  const shown = [...prices, ...(volume ? [volume] : []), ...lines, ...(result.reduced ? [] : spec.tooltip)];

  return (
    <ChartFrame
      legend={legend}
      topTitle={valueTitle(y_axis, prices)}
      rightTitle={volume && titled(labelOf(volume), volume.unit)}
      bottomTitle={xTitle(spec.x, result)}
    >
      {(size) => {
        const foot = volume ? size.height * VOLUME_SHARE : 0;
        const y = axisScale(y_axis, values, (size.height - foot) / 45);
        const y2 = numberScale(extent([0, ...candles.map((candle) => candle.volume)]), 1, 'round');
        const edge = Math.min(12, size.width / candles.length / 2) + 2;
        return (
          <ComposedChart {...size} data={candles} margin={PLOT_MARGIN} aria-label={label}>
            <CartesianGrid vertical={false} syncWithTicks />
            <XAxis
              {...scaleProps(x.scale(size.width))}
              dataKey="position"
              padding={{ left: edge, right: edge }}
              height={AXIS_HEIGHT}
              interval="preserveStartEnd"
            />
            <YAxis
              {...scaleProps(y)}
              width={labelWidth(y.ticks.map(y.format))}
              interval={0}
              padding={{ bottom: foot }}
            />
            {volume && (
              <YAxis
                {...scaleProps(y2)}
                yAxisId="volume"
                orientation="right"
                allowDataOverflow
                width={labelWidth(y2.ticks.map(y2.format))}
                interval={0}
                padding={{ top: size.height - AXIS_HEIGHT - PLOT_MARGIN.top - foot * 0.85 }}
              />
            )}
            <References spec={spec} result={result} placeX={x.place} />
            <Candles candles={candles} />
            {/* Recharts shows an axis, and a tooltip, only for marks of its own. */}
            <Line dataKey="prices.3" stroke="none" dot={false} activeDot={false} isAnimationActive={false} />
            {volume && (
              <Line
                dataKey="volume"
                yAxisId="volume"
                stroke="none"
                dot={false}
                activeDot={false}
                isAnimationActive={false}
              />
            )}
            {lines.map((_, index) => (
              <Line
                key={index}
                dataKey={`lines.${index}`}
                stroke={LINE_COLORS[index]}
                strokeWidth={1.25}
                dot={false}
                activeDot={false}
                isAnimationActive={false}
              />
            ))}
            <Tooltip
              {...TOOLTIP_STYLE}
              content={({ active, activeIndex }) => {
                const row = active && candles[Number(activeIndex)]?.row;
                return (
                  row && (
                    <TooltipCard
                      title={formatField(result, row, spec.x)}
                      lines={fieldLines(result, row, shown)}
                    />
                  )
                );
              }}
            />
          </ComposedChart>
        );
      }}
    </ChartFrame>
  );
}

/** A rise is hollow and a fall is solid, so that colour is not the only sign. */
function Candles({ candles }: { candles: Candle[] }) {
  const [scaleX, scaleY, scaleVolume] = [useXAxisScale(), useYAxisScale(), useYAxisScale('volume')];
  const xs = candles.map(({ position }) => scaleX?.(position) ?? 0);
  const closest = Math.min(24, ...xs.slice(1).map((x, index) => x - (xs[index] ?? 0)));
  const width = Math.max(1, closest * 0.65);
  return candles.map(({ prices, volume }, index) => {
    const [open, high, low, close] = prices.map((price) => (price === null ? undefined : scaleY?.(price)));
    if (open === undefined || high === undefined || low === undefined || close === undefined) return null;
    const x = xs[index] ?? 0;
    const rose = close <= open;
    const color = rose ? RISE : FALL;
    const box = (from = 0, to = 0) => ({
      x: x - width / 2,
      width,
      y: Math.min(from, to),
      height: Math.max(1, Math.abs(from - to)),
    });
    return (
      <g key={index} data-candle={rose ? 'rise' : 'fall'}>
        <line x1={x} x2={x} y1={high} y2={low} stroke={color} />
        <rect {...box(open, close)} stroke={color} fill={rose ? 'var(--surface)' : color} />
        {volume !== null && scaleVolume && (
          <rect {...box(scaleVolume(0), scaleVolume(volume))} fill={color} opacity={0.4} />
        )}
      </g>
    );
  });
}
