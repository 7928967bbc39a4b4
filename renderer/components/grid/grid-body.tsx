import { useVirtualizer } from '@tanstack/react-virtual';
import { type KeyboardEvent, type MouseEvent, type RefObject, useId, useLayoutEffect, useRef } from 'react';
import { formatCount } from '../../format/quantity.ts';
import { classNames } from '../class-names.ts';
import { CellText } from './cell-text.tsx';
import styles from './grid.module.css';
import { HeaderCell } from './header-cell.tsx';
import { HEADER_ROW, includes, navigate, only, type Position, type Selection, spansOf } from './selection.ts';
import { CHARACTER_WIDTH, type ColumnTable, MIN_WIDTH } from './use-columns.ts';
import type { Pages } from './use-pages.ts';
import { HEADER_HEIGHT, ROW_HEIGHT, type RowWindow } from './use-row-window.ts';
import type { GridColumn } from './view.ts';

const ROW_NUMBER = -1;
const RESIZE_STEP = 24;

interface GridBodyProps {
  label: string;
  scroller: RefObject<HTMLDivElement | null>;
  columns: GridColumn[];
  table: ColumnTable;
  rowCount: number;
  rows: RowWindow;
  pages: Pages;
  selection: Selection;
  onSelect: (selection: Selection) => void;
  onCopy: (header: boolean) => void;
  onInspect: () => void;
  onFilter: () => void;
}

/** The cells on screen. Focus stays on the grid itself, since the active cell may scroll out of the document. */
export function GridBody(props: GridBodyProps) {
  const { label, scroller, columns, table, rowCount, rows, pages, selection, onSelect } = props;
  const id = useId();
  const dragging = useRef(false);
  const gutter = Math.ceil(Math.max(2, formatCount(rowCount).length) * CHARACTER_WIDTH) + 18;
  const sizes = table.getAllLeafColumns().map((column) => column.getSize());
  // oxlint-disable-next-line react/incompatible-library -- the virtualizer is mutable, and is passed to nothing memoised
  const virtual = useVirtualizer({
    horizontal: true,
    count: columns.length,
    getScrollElement: () => scroller.current,
    estimateSize: (index) => sizes[index] ?? MIN_WIDTH,
    paddingStart: gutter,
    scrollPaddingStart: gutter,
    overscan: 3,
  });
  const layout = sizes.join();
  useLayoutEffect(() => virtual.measure(), [virtual, layout]);

  const { active } = selection;
  const spans = spansOf(selection);
  const shownRows = Array.from({ length: Math.max(0, rows.end - rows.first) }, (_, at) => rows.first + at);
  const shownColumns = virtual.getVirtualItems().flatMap(({ index, start, size }) => {
    const column = columns[index];
    return column ? [{ column, style: { left: start, width: size } }] : [];
  });
  const cellId = ({ row, column }: Position) => `${id}-${row}-${column}`;
  const activeIsShown =
    (active.row === HEADER_ROW || shownRows.includes(active.row)) &&
    shownColumns.some(({ column }) => column.index === active.column);

  function onKeyDown(event: KeyboardEvent) {
    const far = event.ctrlKey || event.metaKey;
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const column = table.getAllLeafColumns()[active.column];
    const extent = { rows: rowCount, columns: columns.length, page: rows.page };
    const moved = navigate(selection, { key, far, extend: event.shiftKey }, extent);
    if (!column) return;
    if (event.altKey) {
      if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
      const width = column.getSize() + (key === 'ArrowLeft' ? -RESIZE_STEP : RESIZE_STEP);
      table.setColumnSizing((widths) => ({ ...widths, [column.id]: Math.max(MIN_WIDTH, width) }));
    } else if (moved) {
      onSelect(moved);
      rows.reveal(moved.active.row);
      virtual.scrollToIndex(moved.active.column);
    } else if (far && key === 'a') {
      const anchor = { row: rowCount - 1, column: columns.length - 1 };
      if (rowCount > 0) onSelect({ anchor, active: { row: 0, column: 0 } });
    } else if (far && key === 'c') props.onCopy(event.shiftKey);
    else if (far) return;
    else if (key === 's' || (key === 'Enter' && active.row === HEADER_ROW)) {
      column.toggleSorting(undefined, event.shiftKey);
    } else if (key === 'Enter') props.onInspect();
    else if (key === 'f') props.onFilter();
    else if (key === ' ') rows.reveal(active.row);
    else return;
    event.preventDefault();
  }

  /** A row's number stands for the whole row. */
  function point(event: MouseEvent, row: number, column: number, extend: boolean) {
    if (event.buttons !== 1) return;
    const from = extend && selection.anchor.row !== HEADER_ROW ? selection.anchor : { row, column };
    const wholeRows = { anchor: { row: from.row, column: columns.length - 1 }, active: { row, column: 0 } };
    onSelect(column === ROW_NUMBER ? wholeRows : { anchor: from, active: { row, column } });
    if (extend) rows.reveal(row + (row > from.row ? 1 : -1));
  }

  const pointer = (row: number, column: number) => ({
    onMouseDown(event: MouseEvent) {
      dragging.current = true;
      addEventListener('mouseup', () => (dragging.current = false), { once: true });
      point(event, row, column, event.shiftKey);
    },
    onMouseEnter(event: MouseEvent) {
      if (dragging.current) point(event, row, column, true);
    },
  });

  return (
    <div
      ref={scroller}
      role="grid"
      tabIndex={0}
      aria-label={label}
      aria-rowcount={rowCount + 1}
      aria-colcount={columns.length + 1}
      aria-multiselectable
      aria-readonly
      aria-busy={pages.loading}
      aria-activedescendant={activeIsShown ? cellId(active) : undefined}
      className={styles.scroller}
      onKeyDown={onKeyDown}
    >
      <div className={styles.canvas} style={{ height: rows.scrollHeight, width: virtual.getTotalSize() }}>
        <div className={styles.screen} style={{ height: rows.height }}>
          <div role="row" aria-rowindex={1} className={styles.header} style={{ height: HEADER_HEIGHT }}>
            <div role="columnheader" aria-colindex={1} className={styles.gutter} style={{ width: gutter }}>
              #
            </div>
            {shownColumns.map(({ column, style }) => (
              <HeaderCell
                key={column.id}
                id={cellId({ row: HEADER_ROW, column: column.index })}
                active={active.row === HEADER_ROW && active.column === column.index}
                onPoint={() => onSelect(only({ row: HEADER_ROW, column: column.index }))}
                {...{ column, table, style }}
              />
            ))}
          </div>
          {shownRows.map((row) => (
            <div
              key={row}
              role="row"
              aria-rowindex={row + 2}
              className={styles.row}
              style={{ top: HEADER_HEIGHT + row * ROW_HEIGHT - rows.top, height: ROW_HEIGHT }}
            >
              <div
                role="rowheader"
                aria-colindex={1}
                className={styles.gutter}
                style={{ width: gutter }}
                {...pointer(row, ROW_NUMBER)}
              >
                {formatCount(row + 1)}
              </div>
              {shownColumns.map(({ column: { id: key, index, kind }, style }) => {
                const cell = pages.rowAt(row)?.[index];
                return (
                  <div
                    key={key}
                    id={cellId({ row, column: index })}
                    role="gridcell"
                    aria-colindex={index + 2}
                    aria-selected={includes(spans.rows, row) && includes(spans.columns, index)}
                    className={classNames(
                      styles.cell,
                      kind === 'number' && styles.number,
                      active.row === row && active.column === index && styles.active,
                    )}
                    style={style}
                    onDoubleClick={props.onInspect}
                    {...pointer(row, index)}
                  >
                    {cell === undefined ? <span className={styles.pending} /> : <CellText cell={cell} />}
                  </div>
                );
              })}
            </div>
          ))}
        </div>
      </div>
    </div>
  );
}
