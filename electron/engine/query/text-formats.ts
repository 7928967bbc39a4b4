import { kindOf } from './results/columns.ts';
import type { QueryResult } from './stream-query.ts';
import { toJson, toText } from './values.ts';

/** What a spreadsheet would run. Apostrophes before it count too, so that the guard can always be undone. */
const FORMULA = /^'*(?:[\t\r\n]|\s*[=+\-@])/;
const SIGNED_NUMBER = /^[+-]\d+(?:\.\d+)?$/;

/** RFC 4180 with a header. NULL is an empty field, and empty text a pair of quotes. */
export function csvText(result: QueryResult): AsyncIterable<string> {
  return delimited(result, { separator: ',', quoted: /^$|[",\r\n]/, header: true, guarded: false });
}

/** The same for a file, which a spreadsheet may open, and may split at semicolons or tabs. */
export function guardedCsvText(result: QueryResult): AsyncIterable<string> {
  return delimited(result, { separator: ',', quoted: /^$|[",;\t\r\n]/, header: true, guarded: true });
}

/** As spreadsheets paste it. */
export function tsvText(result: QueryResult, header: boolean): AsyncIterable<string> {
  return delimited(result, { separator: '\t', quoted: /^"|[\t\r\n]/, header, guarded: true });
}

export function looksLikeFormula(text: string): boolean {
  return FORMULA.test(text) && !SIGNED_NUMBER.test(text);
}

interface Dialect {
  separator: string;
  /** Matches the fields that need quotes. */
  quoted: RegExp;
  header: boolean;
  /** Puts an apostrophe before text that looks like a formula. */
  guarded: boolean;
}

async function* delimited({ columns, batches }: QueryResult, dialect: Dialect): AsyncIterable<string> {
  const field = (value: string | null, isText: boolean) => {
    if (value === null) return '';
    const text = dialect.guarded && isText && looksLikeFormula(value) ? `'${value}` : value;
    return dialect.quoted.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const line = (fields: string[]) => `${fields.join(dialect.separator)}\n`;
  const typed = columns.map(({ type }) => ({ type, isText: ['text', 'nested'].includes(kindOf(type)) }));
  if (dialect.header) yield line(columns.map(({ name }) => field(name, true)));
  for await (const rows of batches) {
    yield rows
      .map((row) => line(typed.map(({ type, isText }, at) => field(toText(row[at] ?? null, type), isText))))
      .join('');
  }
}

/** An array of objects, one to a line, with keys in the order of the columns. */
export async function* jsonText({ columns, batches }: QueryResult): AsyncIterable<string> {
  const fields = columns.map(({ name, type }) => ({ key: JSON.stringify(name), type }));
  let separator = '[\n';
  for await (const rows of batches) {
    const objects = rows.map((row) => {
      const members = fields.map(
        ({ key, type }, index) => `${key}:${JSON.stringify(toJson(row[index] ?? null, type))}`,
      );
      return `{${members.join(',')}}`;
    });
    if (objects.length === 0) continue;
    yield separator + objects.join(',\n');
    separator = ',\n';
  }
  yield separator === '[\n' ? '[]\n' : '\n]\n';
}
