import { useState } from 'react';
import { failureOf, useAction } from '../../api/client.ts';
import { Button } from '../controls/button.tsx';
import { Select } from '../controls/select.tsx';
import { TextField } from '../controls/text-field.tsx';
import { ProblemView } from '../feedback/problem-view.tsx';
import styles from './toolbar.module.css';
import { type GridColumn, type GridFilter, OPERATORS, operatorsFor, takesValue, toFilter } from './view.ts';

interface FilterFormProps {
  resultId: string;
  columns: GridColumn[];
  initial: GridFilter;
  onApply: (filter: GridFilter) => void;
}

/** The engine checks the value first, so that a slip is explained here and the rows stay. */
export function FilterForm({ resultId, columns, initial, onApply }: FilterFormProps) {
  const [draft, setDraft] = useState(initial);
  const check = useAction('results/check-filter');
  const column = columns.find(({ id }) => id === draft.id);
  if (!column) return null;
  const operators = operatorsFor(column);
  const filter = { ...draft, operator: operators.includes(draft.operator) ? draft.operator : 'contains' };
  const change = (part: Partial<GridFilter>) => {
    check.reset();
    setDraft({ ...filter, ...part });
  };
  return (
    <form
      className={styles.form}
      onSubmit={(event) => {
        event.preventDefault();
        check.mutate(
          { id: resultId, filter: toFilter(filter, column.index) },
          { onSuccess: () => onApply(filter) },
        );
      }}
    >
      <Select
        label="Column"
        value={filter.id}
        options={columns.map(({ id, name }) => ({ value: id, label: name }))}
        onChange={(id) => change({ id })}
      />
      <Select
        label="Condition"
        value={filter.operator}
        options={operators.map((value) => ({ value, label: OPERATORS[value].label }))}
        onChange={(operator) => change({ operator })}
      />
      {takesValue(filter.operator) && (
        <TextField
          label="Value"
          autoFocus
          value={filter.value}
          placeholder={column.type}
          onFocus={(event) => event.target.select()}
          onChange={(value) => change({ value })}
        />
      )}
      {check.error && <ProblemView problem={failureOf(check.error)} announce />}
      <Button type="submit" variant="primary" busy={check.isPending}>
        Apply
      </Button>
    </form>
  );
}
