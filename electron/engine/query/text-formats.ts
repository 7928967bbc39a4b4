import type { QueryResult } from './stream-query.ts';
import { toJson, toText } from './values.ts';

/** RFC 4180 with a header. NULL is an empty field, and empty text a pair of quotes. */
export async function* csvText({ columns, batches }: QueryResult): AsyncIterable<string> {
  const line = (cells: (string | null)[]) => `${cells.map(csvField).join(',')}\n`;
  yield line(columns.map(({ name }) => name));
  for await (const rows of batches) {
    yield rows
      .map((row) => line(columns.map(({ type }, index) => toText(row[index] ?? null, type))))
      .join('');
  }
}

function csvField(text: string | null): string {
  if (text === null) return '';
  return text === '' || /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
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
