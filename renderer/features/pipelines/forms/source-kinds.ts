import type { YamlEdit } from '../../../../electron/api/handlers/pipelines.ts';
import { inboxOf } from '../files.ts';
import { httpFields } from './http-fields.ts';
import { kafkaFields } from './kafka-fields.ts';
import { readingFields, TEXT_COLUMNS_FIELD } from './reading-fields.ts';
import { asText, type Typed, valueAt, type YamlField } from './yaml-fields.tsx';

interface SourceInput {
  /** The key, under a source, that holds this input's settings. */
  key: 'files' | 'http' | 'kafka';
  fields: (pipeline: string, content: unknown, typed: Typed) => YamlField[];
}

const files: SourceInput = {
  key: 'files',
  fields: (pipeline) => [
    {
      path: ['files', 'path'],
      label: 'Files',
      placeholder: 'Every file',
      hint: `Patterns under ${inboxOf(pipeline)}/, separated by semicolons: orders/*.csv; !*draft*`,
      codec: {
        show: (value) => [value].flat().map(asText).join('; '),
        read(text) {
          const patterns = text.split(';').flatMap((pattern) => pattern.trim() || []);
          return patterns.length > 1 ? patterns : patterns[0];
        },
      },
    },
    ...readingFields(),
    TEXT_COLUMNS_FIELD,
  ],
};

const http: SourceInput = { key: 'http', fields: (_, content, typed) => httpFields(content, typed) };

const kafka: SourceInput = { key: 'kafka', fields: (_, content, typed) => kafkaFields(content, typed) };

/** What a source can read from, by the name that the form gives it. A topic can be added to any of them. */
export const SOURCE_KINDS = { Files: [files], HTTP: [http], 'Files and HTTP': [files, http], Kafka: [kafka] };

export type SourceKind = keyof typeof SOURCE_KINDS;

export function kindOfSource(content: unknown): SourceKind {
  const has = (key: string) => valueAt(content, [key]);
  if (has('http')) return has('files') ? 'Files and HTTP' : 'HTTP';
  return has('kafka') && !has('files') ? 'Kafka' : 'Files';
}

export function inputsOf(kind: SourceKind, addsTopic: boolean): SourceInput[] {
  return addsTopic && kind !== 'Kafka' ? [...SOURCE_KINDS[kind], kafka] : SOURCE_KINDS[kind];
}

/** Removes the inputs that a source no longer has. Beside another input, even one with no settings needs its key. */
export function inputEdits(inputs: readonly SourceInput[], base: string[], content: unknown): YamlEdit[] {
  return [files, http, kafka].flatMap((input) => {
    const path = [...base, input.key];
    const isThere = valueAt(content, [input.key]) !== undefined;
    if (!inputs.includes(input)) return isThere ? [{ path }] : [];
    return isThere || inputs.every((each) => each === files) ? [] : [{ path, value: {} }];
  });
}

export const KEEP_FIELD: YamlField = {
  path: ['keep'],
  label: 'Keep as',
  choices: {
    '': 'One typed column for each field',
    record: 'One column of JSON records',
    raw: 'One column of text, as it came',
    cells: 'One row for each cell',
  },
  codec: { show: (value) => (value === 'columns' ? '' : asText(value)), read: (text) => text },
};

export const SOURCE_FIELDS: readonly YamlField[] = [
  { path: ['description'], label: 'Description' },
  KEEP_FIELD,
];
