import { ArrowDown, ArrowUp } from 'lucide-react';
import type { CSSProperties } from 'react';
import { classNames } from '../class-names.ts';
import styles from './grid.module.css';
import type { ColumnTable } from './use-columns.ts';
import type { GridColumn } from './view.ts';

interface HeaderCellProps {
  id: string;
  column: GridColumn;
  table: ColumnTable;
  active: boolean;
  style: CSSProperties;
  onPoint: () => void;
}

export function HeaderCell({ id, column, table, active, style, onPoint }: HeaderCellProps) {
  const header = table.getFlatHeaders()[column.index];
  if (!header) return null;
  const sorted = header.column.getIsSorted();
  const Arrow = sorted === 'desc' ? ArrowDown : ArrowUp;
  const resize = header.getResizeHandler();
  return (
    <div
      id={id}
      role="columnheader"
      aria-colindex={column.index + 2}
      aria-sort={sorted ? (sorted === 'desc' ? 'descending' : 'ascending') : undefined}
      className={classNames(
        styles.heading,
        column.kind === 'number' && styles.number,
        active && styles.active,
      )}
      style={style}
      onMouseDown={onPoint}
    >
      <div
        className={styles.caption}
        title={`${column.name}\n${column.type}`}
        onClick={(event) => header.column.toggleSorting(undefined, event.shiftKey)}
      >
        <span className={styles.name}>
          <span>{column.name}</span>
          {sorted && <Arrow aria-hidden />}
          {sorted && table.state.sorting.length > 1 && <small>{header.column.getSortIndex() + 1}</small>}
        </span>
        <span className={styles.type}>{column.type.replace(' WITH TIME ZONE', 'TZ')}</span>
      </div>
      <div
        aria-hidden
        data-resize
        className={styles.resize}
        onMouseDown={resize}
        onTouchStart={resize}
        onDoubleClick={() => header.column.resetSize()}
      />
    </div>
  );
}
