import { Plus, X } from 'lucide-react';
import type { WrittenChart } from '../../../../electron/api/handlers/dashboard-edits.ts';
import { Checkbox } from '../../../components/controls/checkbox.tsx';
import { IconButton } from '../../../components/controls/icon-button.tsx';
import { Select } from '../../../components/controls/select.tsx';
import { TextField } from '../../../components/controls/text-field.tsx';
import {
  fieldsIn,
  patched,
  pickColumn,
  withFields,
  type Columns,
  type Slot,
  type WrittenField,
} from './chart-kinds.ts';
import styles from './editor.module.css';
import { NumberField } from './number-field.tsx';

export interface ChartFormProps {
  chart: WrittenChart;
  columns: Columns;
  onChange: (chart: WrittenChart) => void;
}

/** Lists the current choice even when the query no longer returns it. */
export function columnOptions(columns: Columns, current: string | undefined) {
  const options = columns.map(({ name }) => ({ value: name, label: name }));
  const isListed = !current || options.some(({ value }) => value === current);
  return isListed ? options : [{ value: current, label: current }, ...options];
}

export function SlotFields({ slot, chart, columns, onChange }: ChartFormProps & { slot: Slot }) {
  const fields = fieldsIn(chart, slot.key);
  const [least, most] = slot.count ?? [1, 1];
  const isCount = slot.role === 'measure' && chart.aggregate === 'count';
  const isNumeric = (name: string) => columns.find((column) => column.name === name)?.kind === 'number';
  const offered = slot.role === 'measure' ? columns.filter(({ kind }) => kind === 'number') : columns;
  const put = (next: WrittenField[]) => onChange(withFields(chart, slot, next));
  const used = [...fields, ...fieldsIn(chart, 'x')].map(({ column }) => column);
  const canAdd = fields.length < most && !isCount && !chart.series && !chart.color_by;

  return (
    <div className={styles.slot} role="group" aria-label={slot.label}>
      <div className={styles.slotName}>
        {slot.label}
        {canAdd && (
          <IconButton
            size="sm"
            icon={Plus}
            label={`Add to ${slot.label}`}
            onClick={() => put([...fields, { column: pickColumn(slot, columns, used) }])}
          />
        )}
      </div>
      {fields.map((field, index) => {
        const name = index === 0 ? slot.label : `${slot.label} ${index + 1}`;
        const change = (changes: Partial<WrittenField>) => put(fields.with(index, patched(field, changes)));
        return (
          <div key={index} className={styles.field}>
            {!isCount && (
              <div className={styles.row}>
                <Select
                  label={`${name} column`}
                  labelPlace="hidden"
                  value={field.column}
                  options={columnOptions(offered, field.column)}
                  onChange={(column) => change({ column })}
                />
                {chart.type === 'line' && slot.role === 'measure' && fields.length > 1 && (
                  <Checkbox
                    label="Right axis"
                    checked={field.axis === 'right'}
                    onChange={(on) => change({ axis: on ? 'right' : undefined })}
                  />
                )}
                {fields.length > least && (
                  <IconButton
                    size="sm"
                    icon={X}
                    label={`Remove ${name}`}
                    onClick={() => put(fields.toSpliced(index, 1))}
                  />
                )}
              </div>
            )}
            <div className={styles.format}>
              <TextField
                label={`${name} label`}
                labelPlace="hidden"
                placeholder="Label"
                value={field.label ?? ''}
                onChange={(label) => change({ label: label || undefined })}
              />
              {isNumeric(field.column) && (
                <>
                  <TextField
                    label={`${name} unit`}
                    labelPlace="hidden"
                    placeholder="Unit"
                    value={field.unit ?? ''}
                    onChange={(unit) => change({ unit: unit || undefined })}
                  />
                  <NumberField
                    label={`${name} decimals`}
                    labelPlace="hidden"
                    placeholder="Decimals"
                    min={0}
                    max={20}
                    value={field.decimals}
                    onChange={(decimals) => change({ decimals })}
                  />
                </>
              )}
            </div>
          </div>
        );
      })}
    </div>
  );
}
