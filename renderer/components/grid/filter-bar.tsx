import { ListFilter, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { Button } from '../controls/button.tsx';
import { Popover } from '../overlays/popover.tsx';
import { FilterForm } from './filter-form.tsx';
import styles from './toolbar.module.css';
import { type GridColumn, type GridFilter, OPERATORS, takesValue } from './view.ts';

/** The position of the filter whose form is open. */
export type Editing = number | 'new' | undefined;

interface FilterBarProps {
  resultId: string;
  columns: GridColumn[];
  filters: GridFilter[];
  /** What a new filter starts as. */
  suggested: GridFilter;
  editing: Editing;
  onEdit: (editing: Editing) => void;
  onChange: (filters: GridFilter[]) => void;
}

export function FilterBar({
  resultId,
  columns,
  filters,
  suggested,
  editing,
  onEdit,
  onChange,
}: FilterBarProps) {
  const withForm = (place: number | 'new', initial: GridFilter, trigger: ReactElement) => (
    <Popover
      label="Filter rows"
      trigger={trigger}
      open={editing === place}
      onOpenChange={(open) => onEdit(open ? place : undefined)}
    >
      <FilterForm
        {...{ resultId, columns, initial }}
        onApply={(filter) => onChange(place === 'new' ? [...filters, filter] : filters.with(place, filter))}
      />
    </Popover>
  );
  return (
    <div className={styles.filters}>
      {withForm(
        'new',
        suggested,
        <Button variant="ghost" size="sm" icon={ListFilter}>
          Filter
        </Button>,
      )}
      {filters.map((filter, place) => {
        const column = columns.find(({ id }) => id === filter.id);
        if (!column) return null;
        const { label, symbol = label } = OPERATORS[filter.operator];
        const text = `${column.name} ${symbol}${takesValue(filter.operator) ? ` ${filter.value || "''"}` : ''}`;
        return (
          <span key={place} className={styles.chip}>
            {withForm(
              place,
              filter,
              <button type="button" title={text}>
                {text}
              </button>,
            )}
            <button
              type="button"
              aria-label={`Remove the filter ${text}`}
              onClick={() => onChange(filters.toSpliced(place, 1))}
            >
              <X aria-hidden />
            </button>
          </span>
        );
      })}
    </div>
  );
}
