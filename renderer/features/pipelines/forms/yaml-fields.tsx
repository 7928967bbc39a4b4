import type { YamlEdit } from '../../../../electron/api/handlers/pipelines.ts';
import { Select } from '../../../components/controls/select.tsx';
import { TextArea } from '../../../components/controls/text-area.tsx';
import { TextField } from '../../../components/controls/text-field.tsx';

/** One control of a form, and the YAML key that it edits. An empty control removes its key. */
export interface YamlField {
  path: string[];
  label: string;
  hint?: string;
  placeholder?: string;
  multiline?: boolean;
  /** Makes it a select. The value `''` is the default. */
  choices?: Record<string, string>;
  /** For values that are not simply text. */
  codec?: { show(value: unknown): string; read(text: string): unknown };
}

/** What the user has typed, by field label. Only these fields are written, so the rest keep their layout. */
export type Typed = Record<string, string | undefined>;

export function valueAt(content: unknown, path: readonly string[]): unknown {
  return path.reduce(
    (value, key) => Object.entries(value ?? {}).find(([name]) => name === key)?.[1],
    content,
  );
}

export function asText(value: unknown): string {
  return typeof value === 'string'
    ? value
    : value === undefined || value === null
      ? ''
      : JSON.stringify(value);
}

export function editsOf(fields: readonly YamlField[], base: string[], typed: Typed): YamlEdit[] {
  return fields.flatMap(({ path, label, codec }) => {
    const text = typed[label];
    if (text === undefined) return [];
    return { path: [...base, ...path], value: text === '' ? undefined : codec ? codec.read(text) : text };
  });
}

interface YamlFieldsProps {
  fields: readonly YamlField[];
  /** The mapping that the fields' paths start from. */
  content: unknown;
  typed: Typed;
  onChange: (typed: Typed) => void;
}

export function YamlFields({ fields, content, typed, onChange }: YamlFieldsProps) {
  return fields.map(({ path, choices, codec, placeholder, multiline, ...field }) => {
    const stored = valueAt(content, path);
    const value = typed[field.label] ?? (codec && stored !== undefined ? codec.show(stored) : asText(stored));
    const control = {
      ...field,
      value,
      onChange: (text: string) => onChange({ ...typed, [field.label]: text }),
    };
    if (multiline) return <TextArea key={field.label} placeholder={placeholder} {...control} />;
    if (!choices) return <TextField key={field.label} placeholder={placeholder} {...control} />;
    const options = Object.entries({ ...choices, [value]: choices[value] ?? value });
    return (
      <Select
        key={field.label}
        options={options.map(([key, label]) => ({ value: key, label }))}
        {...control}
      />
    );
  });
}
