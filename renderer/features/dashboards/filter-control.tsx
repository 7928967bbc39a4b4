import { ChevronDown } from 'lucide-react';
import { Popover } from 'radix-ui';
import { useEffect, useEffectEvent, useState } from 'react';
import type { Choices, PlacedFilter, ResolvedFilters } from '../../../electron/api/contract.ts';
import { Button } from '../../components/controls/button.tsx';
import { Checkbox } from '../../components/controls/checkbox.tsx';
import fieldStyles from '../../components/controls/field.module.css';
import { Field } from '../../components/controls/field.tsx';
import { Select } from '../../components/controls/select.tsx';
import { TextField } from '../../components/controls/text-field.tsx';
import { formatCount } from '../../format/quantity.ts';
import styles from './dashboard.module.css';

const TYPING_PAUSE_MS = 350;

/** Stands for All in a select. The empty string cannot, since it may be a value in the data. */
const NO_CHOICE = '\0';

interface FilterControlProps {
  filter: PlacedFilter;
  offered: ResolvedFilters['options'][string] | undefined;
  value: Choices[string];
  onChange: (value: Choices[string]) => void;
}

export function FilterControl({ filter, offered, value, onChange }: FilterControlProps) {
  const label = filter.label ?? filter.name;
  const chosen = [value ?? []].flat();
  if (!offered)
    return <TypedFilter type={filter.type} label={label} value={chosen[0] ?? ''} onChange={onChange} />;

  // A default can lie beyond the cap on options.
  const unlisted = chosen.filter((each) => !offered.options.some((option) => option.value === each));
  const options = [...unlisted.map((each) => ({ value: each, label: each })), ...offered.options];
  const empty =
    filter.all || options.length === 0 ? [{ value: NO_CHOICE, label: filter.all ? 'All' : 'None' }] : [];
  return (
    <div className={styles.filter}>
      {filter.type === 'multiselect' ? (
        <MultiSelect label={label} options={options} chosen={chosen} onChange={onChange} />
      ) : (
        <Select
          label={label}
          labelPlace="beside"
          disabled={options.length === 0}
          value={chosen[0] ?? NO_CHOICE}
          options={[...empty, ...options]}
          onChange={(key) => onChange(key === NO_CHOICE ? null : key)}
        />
      )}
      {offered.capped && (
        <span className={styles.description}>First {formatCount(offered.options.length, 'option')}</span>
      )}
    </div>
  );
}

interface MultiSelectProps {
  label: string;
  options: { value: string; label: string }[];
  chosen: string[];
  onChange: (value: string[] | null) => void;
}

function MultiSelect({ label, options, chosen, onChange }: MultiSelectProps) {
  const names = options.filter(({ value }) => chosen.includes(value)).map((option) => option.label);
  const toggle = (value: string, on: boolean) => {
    const next = on ? [...chosen, value] : chosen.filter((each) => each !== value);
    onChange(next.length > 0 ? next : null);
  };
  return (
    <Popover.Root>
      <Field label={label} labelPlace="beside">
        {(ids) => (
          <>
            <Popover.Trigger className={`${fieldStyles.control} ${fieldStyles.select}`} {...ids}>
              {names.length > 2 ? `${names.length} chosen` : names.join(', ') || 'All'}
            </Popover.Trigger>
            <ChevronDown aria-hidden className={fieldStyles.trailing} />
          </>
        )}
      </Field>
      <Popover.Portal>
        <Popover.Content className={styles.choices} align="start" sideOffset={6} aria-label={label}>
          {options.map((option) => (
            <Checkbox
              key={option.value}
              label={option.label}
              checked={chosen.includes(option.value)}
              onChange={(on) => toggle(option.value, on)}
            />
          ))}
          <Button size="sm" onClick={() => onChange(null)}>
            Show all
          </Button>
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}

interface TypedFilterProps {
  type: string;
  label: string;
  value: string;
  onChange: (value: string | null) => void;
}

/** Applies once typing pauses, and leaves the text alone until the field loses focus. */
function TypedFilter({ type, label, value, onChange }: TypedFilterProps) {
  const [draft, setDraft] = useState<string>();
  const apply = useEffectEvent((text: string) => onChange(text || null));
  useEffect(() => {
    if (draft === undefined) return undefined;
    const timer = setTimeout(() => apply(draft), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [draft]);
  const finish = () => {
    if (draft !== undefined) onChange(draft || null);
    setDraft(undefined);
  };
  return (
    <div className={styles.filter}>
      <TextField
        label={label}
        labelPlace="beside"
        type={type}
        step="any"
        value={draft ?? value}
        onChange={setDraft}
        onBlur={finish}
      />
    </div>
  );
}
