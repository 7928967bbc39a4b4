import { useId, useState } from 'react';
import { useApi } from '../../../api/client.ts';
import { Checkbox } from '../../../components/controls/checkbox.tsx';
import { Select } from '../../../components/controls/select.tsx';
import { TextField } from '../../../components/controls/text-field.tsx';
import { FormDialog } from '../../../components/overlays/form-dialog.tsx';
import { applyChange } from '../changes.ts';
import { closeDialog } from '../shown-dialog.ts';
import { useSteps } from '../use-steps.ts';
import { readList, readValue } from './typed-values.ts';

const RULES = {
  not_null: 'Is never empty',
  unique: 'Never repeats',
  accepted_values: 'Is one of a list',
  accepted_range: 'Is within a range',
  relationships: 'Is found in another table',
};

type Rule = keyof typeof RULES;

/** Adds one of the built-in tests to a column. */
export function TestDialog({ table }: { table: string }) {
  const steps = useSteps();
  const [rule, setRule] = useState<Rule>('not_null');
  const [onlyWarn, setOnlyWarn] = useState(false);
  const [typed, setTyped] = useState({ column: '', values: '', min: '', max: '', to: '', field: '' });
  const to = typed.to || (steps[0]?.name ?? '');
  const bind = (key: keyof typeof typed) => ({
    value: typed[key],
    onChange: (value: string) => setTyped({ ...typed, [key]: value }),
  });

  function settingsOf(): Record<string, string | number | boolean | (string | number | boolean)[]> {
    if (rule === 'accepted_values') return { values: readList(typed.values, 'text') };
    if (rule === 'relationships') return { to: `ref('${to}')`, field: typed.field.trim() };
    if (rule !== 'accepted_range') return {};
    if (!typed.min && !typed.max) throw new Error('Give a lowest value, a highest value or both.');
    return {
      ...(typed.min && { min_value: readValue(typed.min, 'number') }),
      ...(typed.max && { max_value: readValue(typed.max, 'number') }),
    };
  }

  async function add() {
    const settings = { ...settingsOf(), ...(onlyWarn && { severity: 'warn' }) };
    const test = Object.keys(settings).length > 0 ? { [rule]: settings } : rule;
    await applyChange({ kind: 'add-test', table, column: typed.column.trim(), test });
  }

  return (
    <FormDialog
      title={`Test a column of ${table}`}
      description="If the test fails, readers keep the last good version of the table."
      action="Add test"
      onSubmit={add}
      onClose={closeDialog}
    >
      <ColumnField label="Column" table={table} {...bind('column')} />
      <Select
        label="Rule"
        value={rule}
        options={Object.entries(RULES).map(([value, label]) => ({ value: value as Rule, label }))}
        onChange={setRule}
      />
      {rule === 'accepted_values' && (
        <TextField label="Values" hint="Separate them with commas." required {...bind('values')} />
      )}
      {rule === 'accepted_range' && (
        <>
          <TextField label="Lowest" placeholder="Any" {...bind('min')} />
          <TextField label="Highest" placeholder="Any" {...bind('max')} />
        </>
      )}
      {rule === 'relationships' && (
        <>
          <Select
            label="Other table"
            options={steps.map(({ name }) => ({ value: name, label: name }))}
            {...bind('to')}
            value={to}
          />
          <ColumnField label="Its column" table={to} {...bind('field')} />
        </>
      )}
      <Checkbox label="Only warn, and publish anyway" checked={onlyWarn} onChange={setOnlyWarn} />
    </FormDialog>
  );
}

interface ColumnFieldProps {
  label: string;
  table: string;
  value: string;
  onChange: (value: string) => void;
}

/** Any name can be typed, since the table may not be built yet. */
function ColumnField({ table, ...field }: ColumnFieldProps) {
  const list = useId();
  const columns = useApi('tables/list', {}).data?.find(({ name }) => name === table)?.columns;
  const suggestions = (
    <datalist id={list}>
      {columns?.map(({ name, type }) => (
        <option key={name} value={name}>
          {type}
        </option>
      ))}
    </datalist>
  );
  return <TextField {...field} required list={list} action={suggestions} />;
}
