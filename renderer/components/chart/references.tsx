import { ReferenceArea, ReferenceLine } from 'recharts';
import { cellOf, toNumber } from './cells.ts';
import type { LegendItem } from './chart-frame.tsx';
import type { Cell, ChartResult, Framed } from './chart-types.ts';
import { NAMED_COLORS } from './colors.ts';

type Position = Framed['references'][number]['at'];

function resolve(result: ChartResult, position: Position): Cell {
  if (position === undefined) return null;
  return typeof position === 'object' ? cellOf(result, result.rows[0], position.column) : String(position);
}

export function referencePositions(spec: Framed, result: ChartResult, onAxis: 'x' | 'y'): Cell[] {
  return spec.references
    .flatMap(({ axis, at, from, to }) => (axis === onAxis ? [at, from, to] : []))
    .map((position) => resolve(result, position))
    .filter((cell) => cell !== null);
}

/** References are named in the legend, where their labels cannot collide with the data. */
export function referenceLegend(spec: Framed): LegendItem[] {
  return spec.references.flatMap(({ label, color, at }) =>
    label ? { label, color: NAMED_COLORS[color], mark: at === undefined ? 'band' : 'dashed' } : [],
  );
}

interface ReferencesProps {
  spec: Framed;
  result: ChartResult;
  placeX: (cell: Cell) => number | null;
}

export function References({ spec, result, placeX }: ReferencesProps) {
  const isTurned = spec.type === 'bar' && spec.horizontal;
  return spec.references.map((reference, index) => {
    const place = reference.axis === 'x' ? placeX : toNumber;
    const [at, from, to] = [reference.at, reference.from, reference.to].map((position) =>
      position === undefined ? undefined : place(resolve(result, position)),
    );
    if (at === null || from === null || to === null) return null;
    const isAcross = (reference.axis === 'x') !== isTurned;
    const color = NAMED_COLORS[reference.color];
    return at === undefined ? (
      <ReferenceArea
        key={index}
        {...(isAcross ? { x1: from, x2: to } : { y1: from, y2: to })}
        fill={color}
        fillOpacity={0.12}
      />
    ) : (
      <ReferenceLine
        key={index}
        {...(isAcross ? { x: at } : { y: at })}
        stroke={color}
        strokeWidth={1.5}
        strokeDasharray="4 3"
      />
    );
  });
}
