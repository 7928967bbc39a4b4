import { classNames } from '../class-names.ts';
import styles from './field.module.css';
import { Field, type FieldProps } from './field.tsx';

interface TextAreaProps extends FieldProps {
  value: string;
  placeholder?: string;
  onChange: (value: string) => void;
}

/** A few lines of settings. It grows with its text. */
export function TextArea({ value, placeholder, onChange, ...field }: TextAreaProps) {
  return (
    <Field {...field}>
      {(ids) => (
        <textarea
          className={classNames(styles.control, styles.lines)}
          rows={Math.max(2, value.split('\n').length)}
          spellCheck={false}
          value={value}
          placeholder={placeholder}
          onChange={(event) => onChange(event.target.value)}
          {...ids}
        />
      )}
    </Field>
  );
}
