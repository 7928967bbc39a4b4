import type { Pipeline } from '../../../api/types.ts';
import { Select } from '../../../components/controls/select.tsx';
import { TextField } from '../../../components/controls/text-field.tsx';

type Param = Pipeline['params'][number];

interface ParamFieldProps {
  param: Param;
  /** Undefined while the param keeps its default. */
  value: string | undefined;
  onChange: (value: string | undefined) => void;
}

/** Gives text, as `--param` does: the engine converts it to the type of the default. */
export function ParamField({ param, value, onChange }: ParamFieldProps) {
  const initial = [param.default ?? []].flat().join(', ');
  const choices = typeof param.default === 'boolean' ? [true, false] : param.options;
  const field = {
    label: param.name,
    hint: param.description,
    value: value ?? initial,
    onChange: (text: string) => onChange(text === initial ? undefined : text),
  };
  if (!choices || Array.isArray(param.default)) {
    return <TextField {...field} placeholder={Array.isArray(param.default) ? 'a, b' : undefined} />;
  }
  const texts = [...new Set([initial, ...choices.map(String)])];
  return <Select {...field} options={texts.map((text) => ({ value: text, label: text || 'Not set' }))} />;
}
