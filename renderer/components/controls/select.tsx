import { ChevronDown } from 'lucide-react';
import { classNames } from '../class-names.ts';
import styles from './field.module.css';
import { Field, type FieldProps } from './field.tsx';

interface SelectProps<Value extends string> extends FieldProps {
  value: Value;
  options: readonly { value: Value; label: string }[];
  onChange: (value: Value) => void;
  disabled?: boolean;
}

/** The platform's own select, which stays quick with thousands of options. */
export function Select<Value extends string>({
  value,
  options,
  onChange,
  disabled,
  ...field
}: SelectProps<Value>) {
  return (
    <Field {...field}>
      {(ids) => (
        <>
          <select
            className={classNames(styles.control, styles.select)}
            value={value}
            disabled={disabled}
            onChange={(event) => {
              const option = options[event.target.selectedIndex];
              if (option) onChange(option.value);
            }}
            {...ids}
          >
            {options.map((option) => (
              <option key={option.value} value={option.value}>
                {option.label}
              </option>
            ))}
          </select>
          <ChevronDown aria-hidden className={styles.trailing} />
        </>
      )}
    </Field>
  );
}
