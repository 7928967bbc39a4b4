import { CircleCheck, OctagonX, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { cellOf, toNumber } from './cells.ts';
import type { ChartResult, MarkedField, Row } from './chart-types.ts';
import styles from './figures.module.css';

const ICONS = { good: CircleCheck, warning: TriangleAlert, bad: OctagonX };

export type Status = keyof typeof ICONS;

export function statusOf(result: ChartResult, row: Row | undefined, field: MarkedField): Status | undefined {
  if (field.status) {
    const word = cellOf(result, row, field.status);
    return word === 'good' || word === 'warning' || word === 'bad' ? word : undefined;
  }
  const value = toNumber(cellOf(result, row, field.column));
  if (value === null) return undefined;
  return field.thresholds?.find(({ from = -Infinity, below = Infinity }) => value >= from && value < below)
    ?.status;
}

/** Each status has a shape as well as a colour. */
export function StatusMark({ status, children }: { status: Status | undefined; children: ReactNode }) {
  if (!status) return children;
  const Icon = ICONS[status];
  return (
    <span className={styles.mark} data-status={status}>
      <Icon role="img" aria-label={status} />
      {children}
    </span>
  );
}
