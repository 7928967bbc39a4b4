import { VisuallyHidden } from 'radix-ui';
import { type ReactNode, useId } from 'react';
import styles from './field.module.css';

export interface FieldProps {
  label: string;
  /** A hidden label is still read aloud. */
  labelPlace?: 'above' | 'beside' | 'hidden';
  hint?: string;
}

type Control = (ids: { id: string; 'aria-describedby'?: string }) => ReactNode;

/** Ties a label and a hint to a control. */
export function Field({ label, labelPlace = 'above', hint, children }: FieldProps & { children: Control }) {
  const id = useId();
  const hintId = hint ? `${id}-hint` : undefined;
  const caption = (
    <label htmlFor={id} className={styles.label}>
      {label}
    </label>
  );
  return (
    <div className={labelPlace === 'beside' ? styles.inline : styles.field}>
      {labelPlace === 'hidden' ? <VisuallyHidden.Root asChild>{caption}</VisuallyHidden.Root> : caption}
      <div className={styles.box}>{children({ id, 'aria-describedby': hintId })}</div>
      {hint && (
        <p id={hintId} className={styles.hint}>
          {hint}
        </p>
      )}
    </div>
  );
}
