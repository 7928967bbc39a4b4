import type { ReactNode } from 'react';
import { createPortal } from 'react-dom';
import { formatField, labelOf, nameOf } from './cells.ts';
import type { ChartResult, Field, Row } from './chart-types.ts';
import styles from './chart.module.css';
import type { Point, Series } from './series.ts';

export interface TooltipLine {
  label: string;
  value: string;
  color?: string;
}

export function TooltipCard({ title, lines }: { title: string; lines: TooltipLine[] }) {
  return (
    <div className={styles.tooltip} role="tooltip" aria-live="polite">
      <p>{title}</p>
      <dl>
        {lines.map(({ label, value, color }, index) => (
          <div key={index}>
            <dt>
              {color && <span className={styles.swatch} style={{ color }} />}
              {label}
            </dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
    </div>
  );
}

export function fieldLines(result: ChartResult, row: Row | undefined, fields: Field[]): TooltipLine[] {
  return fields.map((field) => ({ label: labelOf(field), value: formatField(result, row, field) }));
}

interface PointTooltipProps {
  result: ChartResult;
  series: Series[];
  point: Point | undefined;
  x: Field;
  /** More lines for a row. They follow the last series that is drawn from that row. */
  details: (row: Row) => TooltipLine[];
}

/** Reads the result's own cells, never the doubles that were drawn. */
export function PointTooltip({ result, series, point, x, details }: PointTooltipProps) {
  if (!point) return null;
  const lines = series.flatMap(({ label, color, field }, index) => {
    const row = point.rows[index];
    if (!row) return [];
    const line = { label, color, value: formatField(result, row, field) };
    return point.rows[index + 1] === row ? [line] : [line, ...details(row)];
  });
  const text = point.x === null ? nameOf(null) : formatField(result, point.rows.find(Boolean), x);
  const isBareNumber = /^-?[\d.,]+$/.test(text);
  return <TooltipCard title={isBareNumber ? `${labelOf(x)}: ${text}` : text} lines={lines} />;
}

/** Places a tooltip beside a mark that Recharts did not draw, on the side with more room. */
export function Anchored({ to, children }: { to: DOMRect; children: ReactNode }) {
  const side = to.x < innerWidth / 2 ? { left: to.right + 8 } : { right: innerWidth - to.left + 8 };
  const level = to.y < innerHeight / 2 ? { top: to.top } : { bottom: innerHeight - to.bottom };
  return createPortal(
    <div className={styles.anchored} style={{ ...side, ...level }}>
      {children}
    </div>,
    document.body,
  );
}
