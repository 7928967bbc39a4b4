import type { SortingState } from '@tanstack/react-table';
import type { Filter, ResultHandle, View } from '../../../electron/api/handlers/results.ts';

export type GridColumn = ResultHandle['columns'][number] & {
  /** Unique, and the same in another result that has this column somewhere else. */
  id: string;
  index: number;
};

export type Operator = Filter['operator'];

export interface GridFilter {
  /** A column's `id`. */
  id: string;
  operator: Operator;
  value: string;
}

export const OPERATORS: Record<Operator, { label: string; symbol?: string }> = {
  '=': { label: 'equals', symbol: '=' },
  '!=': { label: 'does not equal', symbol: '≠' },
  '<': { label: 'is less than', symbol: '<' },
  '<=': { label: 'is at most', symbol: '≤' },
  '>': { label: 'is greater than', symbol: '>' },
  '>=': { label: 'is at least', symbol: '≥' },
  contains: { label: 'contains' },
  null: { label: 'is null' },
  'not-null': { label: 'is not null' },
};

export function operatorsFor({ kind }: GridColumn): Operator[] {
  return kind === 'nested' ? ['contains', 'null', 'not-null'] : (Object.keys(OPERATORS) as Operator[]);
}

export function takesValue(operator: Operator): operator is Exclude<Operator, 'null' | 'not-null'> {
  return operator !== 'null' && operator !== 'not-null';
}

export function gridColumns(columns: ResultHandle['columns']): GridColumn[] {
  const seen = new Map<string, number>();
  return columns.map((column, index) => {
    const repeat = seen.get(column.name) ?? 0;
    seen.set(column.name, repeat + 1);
    return { ...column, index, id: `${repeat}:${column.name}` };
  });
}

export function toFilter({ operator, value }: GridFilter, column: number): Filter {
  return takesValue(operator) ? { column, operator, value } : { column, operator };
}

/** What the engine is asked for. A sort or filter on a column that this result lacks is left out. */
export function toView(columns: GridColumn[], sorting: SortingState, filters: GridFilter[]): View {
  const find = (id: string) => columns.filter((column) => column.id === id);
  return {
    sort: sorting.flatMap(({ id, desc }) =>
      find(id).map(({ index }) => ({ column: index, descending: desc })),
    ),
    filters: filters.flatMap((filter) => find(filter.id).map(({ index }) => toFilter(filter, index))),
  };
}
