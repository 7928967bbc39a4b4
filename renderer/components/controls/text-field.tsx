import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import styles from './field.module.css';
import { Field, type FieldProps } from './field.tsx';

interface TextFieldProps extends FieldProps, Omit<ComponentProps<'input'>, 'onChange' | 'className'> {
  value: string;
  onChange: (value: string) => void;
  icon?: LucideIcon;
  /** A button after the input. */
  action?: ReactNode;
}

export function TextField({
  label,
  labelPlace,
  hint,
  icon: Icon,
  action,
  onChange,
  ...rest
}: TextFieldProps) {
  return (
    <Field label={label} labelPlace={labelPlace} hint={hint}>
      {(ids) => (
        <>
          {Icon && <Icon aria-hidden className={styles.leading} />}
          <input
            className={styles.control}
            spellCheck={false}
            autoComplete="off"
            onChange={(event) => onChange(event.target.value)}
            {...ids}
            {...rest}
          />
          {action}
        </>
      )}
    </Field>
  );
}
