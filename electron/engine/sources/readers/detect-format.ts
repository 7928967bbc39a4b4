import { TarnError } from '../../errors.ts';
import { detectDelimiter } from './csv/dialect.ts';
import { SAVE_AGAIN, unreadable } from './failure.ts';

const SIGNATURES: [hex: string, kind: string][] = [
  ['255044462d', 'a PDF document'],
  ['28b52ffd', 'a Zstandard archive'],
  ['fd377a585a', 'an xz archive'],
  ['4f626a01', 'an Avro file'],
  ['53514c69746520666f726d6174203300', 'an SQLite database'],
];

const CSV_EXTENSIONS = ['.csv', '.tsv', '.tab', '.psv'];
const LINES_EXTENSIONS = ['.jsonl', '.ndjson'];
const PROSE_EXTENSIONS = ['.md', '.rst', '.rtf', '.yml', '.yaml', '.toml', '.sql', '.py', '.js', '.sh'];

const ARRAY_START = /^\[\s*($|[[\]{"]|(-?\d[\d.eE+-]*|null|true|false)\s*[,\]]\s*($|[^[\s]))/;
const OBJECT_START = /^\{\s*($|["}])/;

export function unsupportedKind(kind: string): TarnError {
  return new TarnError('unsupported', `It is ${kind}, which this source cannot read.`, {
    hint: 'Save it as CSV, JSON, Parquet or xlsx, or leave it out with `files.path`.',
  });
}

/** Thrift's first field header follows the magic number, which tells Parquet from a CSV column named PAR1. */
export function startsAsParquet(head: Buffer): boolean {
  return head.toString('latin1', 0, 4) === 'PAR1' && (head[4] ?? 0) < 0x20 && head.includes(0);
}

export function refuseForeignKinds(head: Buffer): void {
  const start = head.toString('hex', 0, 16);
  const kind = SIGNATURES.find(([signature]) => start.startsWith(signature))?.[1];
  if (kind) throw unsupportedKind(kind);
}

/** The format of a text that starts with `head`. The extension only settles what the content leaves open. */
export function detectTextFormat(
  head: string,
  extension: string,
  delimiter: string | undefined,
): 'csv' | 'json' | 'jsonl' {
  const text = head.trimStart();
  const lines = text.split(/\s*[\r\n]\s*/, 200).filter(Boolean);
  const isNamedLines = LINES_EXTENSIONS.includes(extension);
  if (ARRAY_START.test(text) && !isNamedLines) return 'json';
  if (looksLikeLines(lines, isNamedLines)) return 'jsonl';
  if (ARRAY_START.test(text) || OBJECT_START.test(text)) return 'json';

  if (/^<[?!a-z][^>]*>\s*</i.test(text)) throw unsupportedKind('XML or a web page');
  if (PROSE_EXTENSIONS.includes(extension)) throw unsupportedKind('a document or a script');
  if (CSV_EXTENSIONS.includes(extension)) return 'csv';
  if (!text.startsWith('{') && detectDelimiter(head, delimiter).isTabular) return 'csv';
  if (isNamedLines || extension === '.json') throw unreadable('It holds no JSON object.', SAVE_AGAIN);
  if (extension === '.parquet') throw unreadable('It is not a Parquet file.', SAVE_AGAIN);
  throw unreadable(
    'It is text, but not recognisably CSV or JSON.',
    'Name its format with `files.format`, or leave it out with `files.path`.',
  );
}

function looksLikeLines(lines: string[], isNamedLines: boolean): boolean {
  const [first = ''] = lines;
  const isObject = (line: string) => OBJECT_START.test(line) && line.endsWith('}');
  if (lines.length === 1) return isNamedLines && first.startsWith('{');
  if (isObject(first)) return true;
  const objects = lines.filter(isObject).length;
  // The first line is damaged, or it opens a document that spans lines.
  if (/[{[]$/.test(first) || (ARRAY_START.test(first) && !isObject(lines[1] ?? ''))) return false;
  return isNamedLines ? objects > 0 : objects * 2 >= lines.length && !ARRAY_START.test(first);
}
