import type { ReactNode } from 'react';
import styles from './checkbox.module.css';

interface CheckboxProps {
  label: string;
  /** For one of many with the same label. */
  'aria-label'?: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
  disabled?: boolean;
}

export function Checkbox({ label, onChange, ...rest }: CheckboxProps) {
  return (
    <label className={styles.checkbox}>
      <input type="checkbox" onChange={(event) => onChange(event.target.checked)} {...rest} />
      {label}
    </label>
  );
}

export function CheckboxGroup({ label, children }: { label: string; children: ReactNode }) {
  return (
    <fieldset>
      <legend className={styles.legend}>{label}</legend>
      {children}
    </fieldset>
  );
}
