import { cellOf, kindOf, labelOf, nameOf, toNumber, toTime } from './cells.ts';
import { UndrawableError } from './chart-types.ts';
import type { CartesianSpec, Cell, ChartResult, Field, Framed, ValueAxis } from './chart-types.ts';
import { referencePositions } from './references.tsx';
import { extent, logScale, numberScale, timeScale, type Scale } from './scales.ts';
import { stackEnds, type Point } from './series.ts';

/** The mean width of a character of tick text, in pixels. */
export const CHARACTER_WIDTH = 6.4;

const AXIS_STYLE = {
  tickLine: false,
  axisLine: false,
  tickSize: 0,
  tickMargin: 6,
  // Given a width, Recharts lays out the page again for each word, to see where a label would wrap.
  tick: { fill: 'var(--text-muted)', width: 0 },
} as const;
export const AXIS_HEIGHT = 20;
export const PLOT_MARGIN = { top: 8, right: 10, bottom: 0, left: 0 };
export const TOOLTIP_STYLE = { isAnimationActive: false, filterNull: false, wrapperStyle: { zIndex: 2 } };

export function scaleProps({ domain, ticks, format, isLog }: Scale) {
  return {
    ...AXIS_STYLE,
    type: 'number',
    ...(isLog && { scale: 'log' as const }),
    domain,
    ticks,
    tickFormatter: format,
  } as const;
}

export function labelWidth(labels: string[]): number {
  return Math.max(0, ...labels.map((label) => label.length)) * CHARACTER_WIDTH + 12;
}

/** On one line, since Recharts would wrap at a space. The tooltip has the whole text. */
export function shorten(text: string, width: number): string {
  const room = Math.max(4, Math.floor(width / CHARACTER_WIDTH));
  return (text.length > room ? `${text.slice(0, room - 1)}…` : text).replaceAll(' ', '\u00a0');
}

/** An axis of the points in order. It is keyed by index, because two points may have the same name. */
export function categoryProps(points: Point[], labelRoom: number) {
  const tickFormatter = (index: number) => shorten(nameOf(points[index]?.x ?? null), labelRoom);
  return { ...AXIS_STYLE, type: 'category', dataKey: 'position', tickFormatter } as const;
}

export function titled(label = '', unit?: string): string {
  return label && unit ? `${label} (${unit})` : label || (unit ?? '');
}

export function xTitle(x: Field, result: ChartResult): string {
  return titled(labelOf(x), x.unit ?? (kindOf(result, x.column) === 'timestamp' ? 'UTC' : undefined));
}

/** Names a value axis after the columns that are drawn on it, unless it has a name of its own. */
export function valueTitle(axis: ValueAxis, fields: Field[]): string {
  const [first] = fields;
  const sharedUnit = fields.every(({ unit }) => unit === first?.unit) ? first?.unit : undefined;
  const title = titled(
    axis.label ?? (first && fields.length === 1 ? labelOf(first) : ''),
    axis.unit ?? sharedUnit,
  );
  return axis.scale === 'log' ? `${title ? `${title}, log` : 'Log'} scale` : title;
}

export function axisTitles(spec: CartesianSpec, result: ChartResult): { x: string; y: string } {
  const onLeft = spec.y.filter(({ axis }) => axis !== 'right');
  return { x: xTitle(spec.x, result), y: valueTitle(spec.y_axis, onLeft) };
}

/** The y columns, with their axis's unit where they have none of their own. */
export function measuresOf(spec: CartesianSpec) {
  return spec.y.map((field) => {
    const axis = spec.type === 'line' && field.axis === 'right' ? spec.y2_axis : spec.y_axis;
    return { ...field, unit: field.unit ?? axis.unit };
  });
}

/** Covers the values, and the ends that the axis asks for. */
export function axisScale(axis: ValueAxis, values: (number | null)[], count: number): Scale {
  const all = [...values, axis.min, axis.max];
  if (axis.scale !== 'log') return numberScale(extent(all), count, 'round');
  const range = all.some((value) => typeof value === 'number') ? extent(all) : extent([1, 10]);
  if (range[0] <= 0) {
    throw new UndrawableError(
      `A log scale cannot show ${range[0]}. Keep only values above zero, or use a linear scale.`,
    );
  }
  return logScale(range, count);
}

/** Covers the data, the references and the error bars. Bars and areas always start from zero. */
export function valueScale(spec: CartesianSpec, result: ChartResult, points: Point[], count: number): Scale {
  const stacked = 'stacked' in spec && spec.stacked;
  const errors = spec.type === 'bar' && spec.error ? [spec.error.low, spec.error.high] : [];
  const values = [
    ...points.flatMap((point) => (stacked ? stackEnds(point) : point.values)),
    ...errors.flatMap((column) => result.rows.map((row) => toNumber(cellOf(result, row, column)))),
    ...referencePositions(spec, result, 'y').map(toNumber),
    spec.type === 'bar' || spec.type === 'area' ? 0 : null,
  ];
  return axisScale(spec.y_axis, values, count);
}

/** How x maps to a position: by value for numbers and times, else by order of appearance. */
export function xPlacement(spec: Framed, result: ChartResult, points: { x: Cell }[]) {
  const kind = kindOf(result, spec.x.column);
  const names = [...new Set(points.map(({ x }) => nameOf(x)))];
  const isTime = kind === 'date' || kind === 'timestamp';
  const byName = (cell: Cell) => (names.includes(nameOf(cell)) ? names.indexOf(nameOf(cell)) : null);
  const place = isTime ? toTime : kind === 'number' ? toNumber : byName;
  const positions = [...points.map(({ x }) => x), ...referencePositions(spec, result, 'x')].map(place);
  const range = extent(positions);

  const scale = (width: number): Scale => {
    if (isTime) return timeScale(range, width / 70, kind);
    if (kind === 'number') {
      const mostTicks = positions.every(Number.isInteger) ? range[1] - range[0] : Infinity;
      return numberScale(range, Math.min(width / 60, mostTicks), spec.type === 'scatter' ? 'round' : 'tight');
    }
    const room = Math.max(64, width / names.length);
    const format = (index: number) => shorten(names[index] ?? '', room);
    return { domain: [-0.5, names.length - 0.5], ticks: [...names.keys()], format };
  };
  return { place, scale };
}
