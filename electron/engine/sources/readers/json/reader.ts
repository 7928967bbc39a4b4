import { literal, subquery } from '../../../compute/sql.ts';
import { jsonFields } from '../../typing/json/fields.ts';
import { writeScratch } from '../bytes.ts';
import { SAVE_AGAIN, unreadable } from '../failure.ts';
import type { Payload, ReadContext, Reading, ReadOptions } from '../part.ts';
import { fileArguments, stage } from '../staging.ts';
import type { TextFile } from '../text/text-file.ts';
import { LINE_SENTINEL, MAX_RECORD_BYTES, readBlocks, recordTooLong } from '../text/text-scan.ts';
import { stageSifted } from './sifted-lines.ts';
import { damagedFiles, LINE_VERDICT, objectChecks } from './verdicts.ts';

export const JSON_PAYLOAD: Payload = { record: 'text', fields: jsonFields };

/** One array of objects, or objects one after another in any layout. It loads whole or not at all. */
export function jsonDocumentReading({ path, head, lastCharacter, encoding, notes }: TextFile): Reading {
  const isArray = head.trimStart().startsWith('[');
  // DuckDB accepts an array that breaks off after a comma.
  if (isArray && lastCharacter !== ']') {
    throw unreadable('The JSON array is cut short: it has no closing bracket.', SAVE_AGAIN);
  }
  const format = isArray ? 'array' : 'unstructured';
  return {
    path,
    detected: { format: 'json', encoding },
    notes,
    layout: `json ${format}`,
    async stage(paths, context) {
      const { rejected, ...staged } = await stage(
        `SELECT file_index::INTEGER AS file, json::VARCHAR AS text, CASE ${objectChecks('text')} END AS verdict
         FROM read_json_objects(${fileArguments(paths)}, format = '${format}', compression = 'uncompressed',
           maximum_object_size = ${MAX_RECORD_BYTES})`,
        context,
        paths,
      );
      const rejects = `SELECT file, NULL::BIGINT AS line, coalesce(text, 'null') AS raw,
        verdict || ' (element ' || elements.line || ')' AS reject_reason FROM ${subquery(rejected)} AS elements`;
      return { ...staged, rejects, payload: JSON_PAYLOAD };
    },
  };
}

export async function jsonLinesReading(
  text: TextFile,
  { keep }: ReadOptions,
  context: ReadContext,
): Promise<Reading> {
  if (text.longLine) throw recordTooLong(text.longLine);
  const isRegular = text.lineEnd !== 'mixed' && !text.hasCutCharacter && !text.hasLineSentinel;
  const isOneDocument = text.head.trimStart().startsWith('{') && text.lastCharacter === '}';
  return {
    path: isRegular ? text.path : await writeScratch(regularLines(text.path, context), context),
    detected: { format: 'jsonl', encoding: text.encoding },
    notes: text.notes,
    layout: 'jsonl',
    async stage(paths, staging) {
      const sifted = keep === 'columns' ? await stageSifted(paths, staging) : undefined;
      const staged = sifted ?? (await stageLines(paths, staging));
      const hasRejects = [...staged.counts.values()].some(({ rejected }) => rejected > 0);
      return hasRejects
        ? { ...staged, damaged: await damagedFiles(staging.session, staged.rejects) }
        : staged;
    },
    onRejects: isOneDocument ? jsonDocumentReading(text) : undefined,
  };
}

/** Reads lines of text, since DuckDB's JSON reader can only skip a bad line, without its number or content. */
export async function stageLines(paths: readonly string[], context: ReadContext) {
  const { rejected, ...staged } = await stage(
    `SELECT file_index::INTEGER AS file,
       CASE WHEN content LIKE '{%}' THEN content ELSE trim(content, ${literal(' \t')}) END AS text,
       ${LINE_VERDICT} AS verdict
     FROM read_csv(${fileArguments(paths)}, auto_detect = false, header = false, columns = {content: 'VARCHAR'},
       delim = ${literal(LINE_SENTINEL)}, quote = '', escape = '', compression = 'none',
       max_line_size = ${MAX_RECORD_BYTES}, buffer_size = ${2 * MAX_RECORD_BYTES})`,
    context,
    paths,
  );
  const rejects = `SELECT file, line, text AS raw, verdict AS reject_reason FROM ${subquery(rejected)}`;
  return { ...staged, rejects, payload: JSON_PAYLOAD };
}

/** Gives every line the same end. U+FFFD lands only in lines that are not JSON anyway, and so are rejected. */
async function* regularLines(path: string, { session }: ReadContext): AsyncGenerator<string> {
  for await (const block of readBlocks(path, session.signal)) {
    // Another control character keeps the line invalid, where a printable one could pass inside a string.
    yield block.toString().replace(/\r\n?/g, '\n').replaceAll(LINE_SENTINEL, '\x02');
  }
}
