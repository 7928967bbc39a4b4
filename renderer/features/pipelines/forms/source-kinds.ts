import { asText, type YamlField } from './yaml-fields.tsx';

export interface SourceKind {
  /** The key, under a source, that holds this kind's settings. */
  key: string;
  label: string;
  fields: (pipeline: string) => YamlField[];
}

const files: SourceKind = {
  key: 'files',
  label: 'Files',
  fields: (pipeline) => [
    {
      path: ['files', 'path'],
      label: 'Files',
      placeholder: 'Every file',
      hint: `Patterns under inbox/${pipeline}/, separated by semicolons: orders/*.csv; !*draft*`,
      codec: {
        show: (value) => [value].flat().map(asText).join('; '),
        read(text) {
          const patterns = text.split(';').flatMap((pattern) => pattern.trim() || []);
          return patterns.length > 1 ? patterns : patterns[0];
        },
      },
    },
    {
      path: ['files', 'format'],
      label: 'Format',
      choices: { '': 'Detect', csv: 'CSV', json: 'JSON', jsonl: 'JSON Lines', parquet: 'Parquet' },
    },
    {
      path: ['files', 'delimiter'],
      label: 'CSV delimiter',
      placeholder: 'Detect',
      codec: { show: (value) => asText(value).replace('\t', '\\t'), read: (text) => text },
    },
    { path: ['files', 'encoding'], label: 'Encoding', placeholder: 'UTF-8 or UTF-16' },
  ],
};

/** The first is what a source is when it has none of the keys. */
export const SOURCE_KINDS: readonly [SourceKind, ...SourceKind[]] = [files];

export const SOURCE_FIELDS: readonly YamlField[] = [
  { path: ['description'], label: 'Description' },
  {
    path: ['keep'],
    label: 'Keep as',
    choices: { '': 'One typed column for each field', record: 'One column of JSON records' },
    codec: { show: (value) => (value === 'columns' ? '' : asText(value)), read: (text) => text },
  },
];
