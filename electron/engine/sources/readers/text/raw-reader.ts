import { exactPath, literal, subquery } from '../../../compute/sql.ts';
import { jsonFields } from '../../typing/json/fields.ts';
import { readChunks, writeScratch } from '../bytes.ts';
import type { ReadContext, Reading } from '../part.ts';
import { fileArguments, NO_REJECTS, stage } from '../staging.ts';
import type { TextFile } from './text-file.ts';
import { MAX_RECORD_BYTES, recordTooLong } from './text-scan.ts';

/** Text as it is: a row for each line that is not blank, or one for a whole JSON document. */
export async function rawReading(
  text: TextFile,
  isDocument: boolean,
  context: ReadContext,
): Promise<Reading> {
  if (text.longLine && !isDocument) throw recordTooLong(text.longLine);
  return {
    path: isDocument ? text.path : await writeScratch(encodedLines(text.path, context), context),
    detected: { format: isDocument ? 'json' : 'jsonl', encoding: text.encoding },
    notes: text.notes,
    layout: isDocument ? `raw ${text.path}` : 'raw lines',
    async stage(paths, staging) {
      const texts = isDocument
        ? `SELECT 0 AS file, content AS text FROM read_text(${literal(exactPath(text.path))})`
        : `SELECT file_index::INTEGER AS file, decode(from_base64(content)) AS text
           FROM read_csv(${fileArguments(paths)}, auto_detect = false, header = false, columns = {content: 'VARCHAR'},
             compression = 'none', max_line_size = ${2 * MAX_RECORD_BYTES}, buffer_size = ${4 * MAX_RECORD_BYTES})`;
      const { rows, counts } = await stage(
        `SELECT *, CASE WHEN text IS NULL THEN '' END AS verdict FROM ${subquery(texts)}`,
        staging,
        paths,
      );
      return { rows, counts, rejects: NO_REJECTS, payload: { record: 'text', fields: jsonFields } };
    },
  };
}

/** In Base64, since no character is safe from DuckDB's CSV reader, and a broken line may hold any. */
async function* encodedLines(path: string, { session }: ReadContext): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  const encode = (lines: string[]) =>
    lines.map((line) => (line.trim() ? `${Buffer.from(line).toString('base64')}\n` : '')).join('');
  let rest = '';
  for await (const chunk of readChunks(path, session.signal)) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split(/[\r\n]/);
    rest = lines.pop() ?? '';
    yield encode(lines);
  }
  yield encode([rest + decoder.decode()]);
}
