import type { SortingState } from '@tanstack/react-table';
import { Copy, PanelRight } from 'lucide-react';
import { useMemo, useRef, useState } from 'react';
import type { ResultHandle } from '../../../electron/api/handlers/results.ts';
import { call, failureOf, useApi } from '../../api/client.ts';
import { formatCount } from '../../format/quantity.ts';
import { Button } from '../controls/button.tsx';
import { IconButton } from '../controls/icon-button.tsx';
import { EmptyState } from '../feedback/empty-state.tsx';
import { ErrorState } from '../feedback/error-state.tsx';
import { Spinner } from '../feedback/spinner.tsx';
import { WithInspector } from '../layout/inspector.tsx';
import { CellInspector } from './cell-inspector.tsx';
import { copyText } from './copy.ts';
import { ExportMenu } from './export-menu.tsx';
import { type Editing, FilterBar } from './filter-bar.tsx';
import styles from './grid.module.css';
import { GridBody } from './grid-body.tsx';
import { HEADER_ROW, only, sizeOf, spansOf, within } from './selection.ts';
import toolbar from './toolbar.module.css';
import { useColumns } from './use-columns.ts';
import { usePages, WHILE_SHOWN } from './use-pages.ts';
import { HEADER_HEIGHT, useRowWindow } from './use-row-window.ts';
import { gridColumns, type GridFilter, toView } from './view.ts';

export interface DataGridProps {
  result: ResultHandle;
  /** The grid's accessible name. */
  label: string;
  /** An exported file's name, without its ending. By default, the label. */
  fileName?: string;
  /** Opens the result again, once the engine has closed it. */
  onReopen?: () => void;
}

/** Keeps its sort, filters and position when `result` changes. */
export function ResultGrid({ result, label, fileName = label, onReopen }: DataGridProps) {
  const { id } = result;
  const scroller = useRef<HTMLDivElement>(null);
  const [sorting, setSorting] = useState<SortingState>([]);
  const [filters, setFilters] = useState<GridFilter[]>([]);
  const [chosen, setChosen] = useState(only({ row: 0, column: 0 }));
  const [editing, setEditing] = useState<Editing>();
  const [inspecting, setInspecting] = useState(false);

  const columns = useMemo(() => gridColumns(result.columns), [result.columns]);
  const view = toView(columns, sorting, filters);
  const isFiltered = view.filters.length > 0;
  const matches = useApi(
    'results/count',
    { id, view },
    { ...WHILE_SHOWN, enabled: isFiltered, placeholderData: (last) => last },
  );
  const counting = isFiltered && matches.isFetching;
  const rowCount = (isFiltered ? matches.data : undefined) ?? result.rowCount;
  const rows = useRowWindow(scroller, rowCount);
  const pages = usePages(result, view, rows.first, rows.end);

  const extent = { rows: rowCount, columns: columns.length };
  const selection = { anchor: within(chosen.anchor, extent), active: within(chosen.active, extent) };
  const { active } = selection;
  const activeColumn = columns[active.column];
  const activeCell = pages.rowAt(active.row)?.[active.column];

  function rewind() {
    rows.rewind();
    setChosen(({ active: { row, column } }) => only({ row: Math.min(row, 0), column }));
  }
  function changeFilters(next: GridFilter[]) {
    setFilters(next);
    setEditing(undefined);
    rewind();
    scroller.current?.focus();
  }
  function closeInspector() {
    setInspecting(false);
    scroller.current?.focus();
  }
  function copy(header: boolean) {
    if (active.row === HEADER_ROW) return void copyText(activeColumn?.name ?? '', 'the column name');
    const spans = spansOf(selection);
    const cells = formatCount(sizeOf(spans.rows) * sizeOf(spans.columns), 'cell');
    return void copyText(call('results/copy', { id, view, ...spans, header }), cells);
  }
  const table = useColumns({
    columns,
    sample: pages.sample,
    sorting,
    onSort(next) {
      setSorting(next);
      rewind();
    },
  });

  const error = pages.error ?? (isFiltered ? matches.error : undefined);
  const retry = () => {
    pages.retry();
    if (matches.error) void matches.refetch();
  };
  const suggested: GridFilter = {
    id: activeColumn?.id ?? '',
    operator: activeCell === null ? 'null' : '=',
    value: typeof activeCell === 'string' ? activeCell : '',
  };

  return (
    <div className={styles.frame}>
      <div className={toolbar.toolbar}>
        <span role="status" className={toolbar.count}>
          {isFiltered && `${counting || matches.error ? '…' : formatCount(rowCount)} of `}
          {formatCount(result.rowCount, 'row')}
        </span>
        <FilterBar
          resultId={id}
          {...{ columns, filters, suggested, editing }}
          onEdit={setEditing}
          onChange={changeFilters}
        />
        {(pages.loading || counting) && (
          <span className={toolbar.busy}>
            <Spinner />
          </span>
        )}
        <IconButton
          size="sm"
          icon={Copy}
          label="Copy the selection with its headers"
          onClick={() => copy(true)}
        />
        <IconButton
          size="sm"
          icon={PanelRight}
          label="Inspect the value (Enter)"
          aria-pressed={inspecting}
          onClick={() => {
            if (active.row === HEADER_ROW) setChosen(only({ ...active, row: 0 }));
            setInspecting(!inspecting);
          }}
        />
        <ExportMenu resultId={id} view={view} name={fileName} />
      </div>
      <WithInspector
        inspector={
          inspecting &&
          activeColumn &&
          rowCount > 0 && (
            <CellInspector
              resultId={id}
              view={view}
              row={Math.max(0, active.row)}
              column={activeColumn}
              onClose={closeInspector}
            />
          )
        }
      >
        <div className={styles.body} onKeyDown={({ key }) => key === 'Escape' && setInspecting(false)}>
          <GridBody
            {...{ label, scroller, columns, table, rowCount, rows, pages, selection }}
            onSelect={setChosen}
            onCopy={copy}
            onInspect={() => setInspecting(true)}
            onFilter={() => setEditing('new')}
          />
          {(error || (rowCount === 0 && !counting)) && (
            <div className={styles.cover} style={{ top: HEADER_HEIGHT }}>
              {error ? (
                <ErrorState
                  error={error}
                  onRetry={failureOf(error).code === 'not-found' ? onReopen : retry}
                />
              ) : isFiltered ? (
                <EmptyState
                  title="No row matches"
                  action={<Button onClick={() => changeFilters([])}>Clear the filters</Button>}
                />
              ) : (
                <EmptyState title="No rows" />
              )}
            </div>
          )}
        </div>
      </WithInspector>
    </div>
  );
}
