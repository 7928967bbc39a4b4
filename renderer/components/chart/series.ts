import { cellOf, labelOf, nameOf, toNumber } from './cells.ts';
import { UndrawableError } from './chart-types.ts';
import type { Cell, ChartResult, ColorMemory, ColorName, Field, Measure, Row } from './chart-types.ts';
import { assignColors, fixedColor } from './colors.ts';

const MAX_SERIES = 24;

export interface Series {
  label: string;
  color: string;
  field: Measure;
}

/** One x, with what each series has there. */
export interface Point {
  x: Cell;
  /** Undefined where the series has no row at this x. */
  rows: (Row | undefined)[];
  values: (number | null)[];
}

export interface Plot {
  series: Series[];
  points: Point[];
}

interface Encoding {
  x: Field;
  y: Measure[];
  series?: string;
  colors?: Record<string, ColorName>;
  colorMemory?: ColorMemory;
}

/** Turns rows into series. With `'by-x'`, rows of different series that share an x make one point. */
export function toPlot(result: ChartResult, encoding: Encoding, grouping: 'by-x' | 'by-row'): Plot {
  const { x, y, series: split, colors } = encoding;
  const keys = split ? [...new Set(result.rows.map((row) => cellOf(result, row, split)))] : [];
  if (keys.length > MAX_SERIES) {
    throw new UndrawableError(
      `${keys.length} series are too many to draw; the limit is ${MAX_SERIES}. Filter or group them in the SQL.`,
    );
  }
  // Series with a fixed colour lead, in the order given, so that a legend holds still as filters change.
  const fixed = Object.keys(colors ?? {});
  const rank = (key: Cell) => (fixed.includes(nameOf(key)) ? fixed.indexOf(nameOf(key)) : fixed.length);
  keys.sort((a, b) => rank(a) - rank(b));
  const named = y.flatMap((field) =>
    split ? keys.map((key) => ({ label: nameOf(key), field })) : { label: labelOf(field), field },
  );
  const palette = assignColors(
    named.map(({ label, field }) => ({
      name: label,
      given: fixedColor(colors, label) ?? (split ? undefined : field.color),
    })),
    encoding.colorMemory,
  );
  const series = named.map((each, index) => ({ ...each, color: palette[index] ?? '' }));

  const points = new Map<Cell | number, Point>();
  for (const [position, row] of result.rows.entries()) {
    const cell = cellOf(result, row, x.column);
    const key = split && grouping === 'by-x' ? cell : position;
    const point: Point = points.get(key) ?? { x: cell, rows: [], values: series.map(() => null) };
    points.set(key, point);
    for (const [index, { label, field }] of series.entries()) {
      if (split && keys[index] !== cellOf(result, row, split)) continue;
      if (point.rows[index]) {
        throw new UndrawableError(
          `"${label}" has more than one row at ${nameOf(cell)}. Group them in the SQL.`,
        );
      }
      point.rows[index] = row;
      point.values[index] = toNumber(cellOf(result, row, field.column));
    }
  }
  return { series, points: [...points.values()] };
}

/** Series that are sampled at different x are each joined across the others' points. A NULL stays a gap. */
export function bridgeMissingRows<Placed extends Point & { position: number }>(sorted: Placed[]): Placed[] {
  const points = sorted.map((point) => ({ ...point, values: [...point.values] }));
  for (const series of points[0]?.values.keys() ?? []) {
    let previous = -1;
    for (const [index, end] of points.entries()) {
      if (!end.rows[series]) continue;
      const start = points[previous];
      const [from, to] = [start?.values[series], end.values[series]];
      if (start && typeof from === 'number' && typeof to === 'number') {
        for (const between of points.slice(previous + 1, index)) {
          const share = (between.position - start.position) / (end.position - start.position || 1);
          between.values[series] = from + share * (to - from);
        }
      }
      previous = index;
    }
  }
  return points;
}

/** The ends of a point's stack: positive values pile upwards, and negative ones downwards. */
export function stackEnds({ values }: Point): [number, number] {
  const sum = (side: (a: number, b: number) => number) =>
    values.reduce<number>((total, value) => total + side(value ?? 0, 0), 0);
  return [sum(Math.min), sum(Math.max)];
}
