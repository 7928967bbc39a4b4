import { useState, type ComponentProps } from 'react';
import { TextField } from '../../../components/controls/text-field.tsx';

type NumberFieldProps = Omit<ComponentProps<typeof TextField>, 'value' | 'onChange'> & {
  value: unknown;
  onChange: (value: number | undefined) => void;
};

/** Empty means the default. While it has the focus it shows what was typed, so that "0.0" can grow into "0.05". */
export function NumberField({ value, onChange, ...rest }: NumberFieldProps) {
  const [typed, setTyped] = useState<string>();
  return (
    <TextField
      type="number"
      value={typed ?? (typeof value === 'number' ? String(value) : '')}
      onChange={(text) => {
        setTyped(text);
        onChange(text === '' ? undefined : Number(text));
      }}
      onBlur={() => setTyped(undefined)}
      {...rest}
    />
  );
}
