import { LabelList, type LabelProps } from 'recharts';
import { CHARACTER_WIDTH } from './axes.ts';
import { formatField } from './cells.ts';
import type { ChartResult, SpecOf } from './chart-types.ts';
import styles from './chart.module.css';
import type { Scale } from './scales.ts';
import type { Plot } from './series.ts';

const GAP = 4;
const LINE_HEIGHT = 12;

/** The axis title has the unit. */
function labelText(result: ChartResult, { series, points }: Plot, which: number, index: number): string {
  const [field, point] = [series[which]?.field, points[index]];
  if (!field || typeof point?.values[which] !== 'number') return '';
  return formatField(result, point.rows[which], { ...field, unit: undefined });
}

/** The pixels to add at each end of the value axis, so that the labels of the longest bars fit. */
export function labelRoom(
  spec: SpecOf<'bar'>,
  result: ChartResult,
  plot: Plot,
  { domain: [min, max] }: Scale,
  length: number,
) {
  const room = { low: 0, high: 0 };
  if (!spec.labels || spec.stacked) return room;
  for (const [index, { values }] of plot.points.entries()) {
    for (const [which, value] of values.entries()) {
      if (value === null) continue;
      const size = spec.horizontal
        ? labelText(result, plot, which, index).length * CHARACTER_WIDTH
        : LINE_HEIGHT;
      const spare = ((value < 0 ? value - min : max - value) / (max - min)) * length * 0.7;
      const end = value < 0 ? 'low' : 'high';
      room[end] = Math.max(room[end], size + GAP - spare);
    }
  }
  return room;
}

interface BarLabelsProps {
  spec: SpecOf<'bar'>;
  result: ChartResult;
  plot: Plot;
  which: number;
}

/** Writes a series' values past the ends of their bars, or inside those segments of a stack that have room. */
export function BarLabels({ spec, result, plot, which }: BarLabelsProps) {
  const label = (props: LabelProps) => {
    const index = Number(props.value);
    const text = labelText(result, plot, which, index);
    const [x = 0, y = 0, width = 0, height = 0] = [props.x, props.y, props.width, props.height].map(Number);
    const [middleX, middleY] = [x + width / 2, y + height / 2];
    if (spec.stacked) {
      const fits = Math.abs(width) > text.length * CHARACTER_WIDTH && Math.abs(height) > LINE_HEIGHT;
      return (
        <text className={styles.innerLabel} x={middleX} y={middleY} textAnchor="middle">
          {fits && text}
        </text>
      );
    }
    const sign = (plot.points[index]?.values[which] ?? 0) < 0 ? -1 : 1;
    const place = spec.horizontal
      ? {
          x: x + width + sign * GAP,
          y: middleY,
          textAnchor: sign < 0 ? ('end' as const) : ('start' as const),
        }
      : { x: middleX, y: y - sign * (GAP + LINE_HEIGHT / 3), textAnchor: 'middle' as const };
    return (
      <text className={styles.label} {...place}>
        {text}
      </text>
    );
  };
  // Recharts numbers only the bars that it draws, so each label is told its point's position as its value.
  return <LabelList dataKey="position" content={label} />;
}
