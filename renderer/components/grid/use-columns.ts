import {
  type ColumnDef,
  columnResizingFeature,
  columnSizingFeature,
  functionalUpdate,
  rowSortingFeature,
  type SortingState,
  tableFeatures,
  useTable,
} from '@tanstack/react-table';
import { useMemo, useState } from 'react';
import type { Cell } from '../../../electron/api/handlers/results.ts';
import { clamp } from './selection.ts';
import type { GridColumn } from './view.ts';

const features = tableFeatures({ rowSortingFeature, columnSizingFeature, columnResizingFeature });

/** DuckDB orders the rows and they come a page at a time, so the table's model holds only the columns. */
const NO_ROWS: Cell[][] = [];

export const CHARACTER_WIDTH = 7.3;
export const MIN_WIDTH = 56;
const MAX_FITTED_WIDTH = 360;

interface ColumnOptions {
  columns: GridColumn[];
  sample: Cell[][] | undefined;
  sorting: SortingState;
  onSort: (sorting: SortingState) => void;
}

/** The columns' widths, resizing and sort cycle. */
export function useColumns({ columns, sample, sorting, onSort }: ColumnOptions) {
  // Widths grow to fit what scrolls into view and never shrink, so that digits are not hidden and little moves.
  const [fitted, setFitted] = useState<{ sample?: Cell[][]; widths: Record<string, number> }>({ widths: {} });
  if (sample && sample !== fitted.sample) {
    const widths = columns.map(
      (column) => [column.id, fit(column, sample, fitted.widths[column.id])] as const,
    );
    const changed = widths.some(([id, width]) => fitted.widths[id] !== width);
    setFitted({ sample, widths: changed ? Object.fromEntries(widths) : fitted.widths });
  }

  const definitions = useMemo(
    () =>
      columns.map((column): ColumnDef<typeof features, Cell[]> => ({
        id: column.id,
        accessorFn: (row) => row[column.index],
        size: fitted.widths[column.id] ?? fit(column, []),
        minSize: MIN_WIDTH,
      })),
    [columns, fitted.widths],
  );

  return useTable({
    features,
    columns: definitions,
    data: NO_ROWS,
    manualSorting: true,
    sortDescFirst: false,
    columnResizeMode: 'onChange',
    state: { sorting },
    onSortingChange: (updater) => onSort(functionalUpdate(updater, sorting)),
  });
}

export type ColumnTable = ReturnType<typeof useColumns>;

function fit({ name, type, index }: GridColumn, sample: Cell[][], atLeast = 0): number {
  const lengths = sample.map((row) => {
    const cell = row[index] ?? 'NULL';
    return typeof cell === 'string' ? cell.length : Infinity;
  });
  const heading = Math.max(name.length, Math.min(type.length, 13)) + 2;
  const width = Math.ceil(Math.max(heading, ...lengths) * CHARACTER_WIDTH) + 22;
  return clamp(width, Math.max(atLeast, 80), MAX_FITTED_WIDTH);
}
