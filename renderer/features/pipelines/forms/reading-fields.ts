import { asText, valueAt, type YamlField } from './yaml-fields.tsx';

const FORMATS = {
  csv: 'CSV',
  json: 'JSON',
  jsonl: 'JSON Lines',
  parquet: 'Parquet',
  spreadsheet: 'Workbook',
};
const DELIMITERS = { ',': 'Comma', ';': 'Semicolon', '\t': 'Tab', '|': 'Bar', ' ': 'Space', ':': 'Colon' };
const DECIMALS = { '.': 'Point', ',': 'Comma' };
const DATE_ORDERS = { dmy: 'Day first', mdy: 'Month first', ymd: 'Year first' };

const NUMBER = { show: asText, read: (text: string) => (/^\d+$/.test(text.trim()) ? Number(text) : text) };

interface ReadingOption extends Pick<YamlField, 'label' | 'choices' | 'codec'> {
  /** The formats to which it applies. By default, all. */
  formats?: string[];
}

const GRIDS = ['csv', 'spreadsheet'];

const OPTIONS: Record<string, ReadingOption> = {
  format: { label: 'Format', choices: FORMATS },
  sheet: { label: 'Sheet', codec: NUMBER, formats: ['spreadsheet'] },
  encoding: { label: 'Encoding', formats: ['csv', 'json', 'jsonl'] },
  delimiter: {
    label: 'Separator',
    choices: DELIMITERS,
    codec: { show: (value) => asText(value).replace('\\t', '\t'), read: (text) => text },
    formats: ['csv'],
  },
  decimal: { label: 'Decimal mark', choices: DECIMALS, formats: GRIDS },
  date_order: { label: 'Date order', choices: DATE_ORDERS, formats: GRIDS },
  skip_rows: { label: 'Rows above header', codec: NUMBER, formats: GRIDS },
  header_rows: { label: 'Header rows', codec: NUMBER, formats: GRIDS },
  footer_rows: { label: 'Footer rows', codec: NUMBER, formats: GRIDS },
};

/** The controls for a source's reading options. Given what a file showed, they say it, and fit its format. */
export function readingFields(detected?: { format?: string; sheets?: string[] }): YamlField[] {
  const { format, sheets } = detected ?? {};
  return Object.entries(OPTIONS)
    .filter(([, { formats }]) => !format || !formats || formats.includes(format))
    .map(([key, { label, choices, codec }]) => {
      const found = valueAt(detected, [key]);
      const blank = found === undefined ? 'Detect' : `Auto: ${choiceLabel(key, found)}`;
      const field = { path: ['files', key], label };
      if (key === 'sheet' && sheets)
        return {
          ...field,
          choices: { '': blank, ...Object.fromEntries(sheets.map((name) => [name, name])) },
        };
      return {
        ...field,
        codec,
        ...(choices ? { choices: { '': blank, ...choices } } : { placeholder: blank }),
      };
    });
}

export function optionLabel(option: string): string | undefined {
  return OPTIONS[option]?.label;
}

export function choiceLabel(option: string, value: unknown): string {
  return OPTIONS[option]?.choices?.[asText(value)] ?? asText(value);
}

export const TEXT_COLUMNS_FIELD: YamlField = {
  path: ['files', 'text_columns'],
  label: 'Columns that stay text',
  hint: 'One name a line.',
  multiline: true,
  codec: {
    show: (value) => [value].flat().map(asText).join('\n'),
    read: (text) => text.split('\n').flatMap((name) => name.trim() || []),
  },
};
