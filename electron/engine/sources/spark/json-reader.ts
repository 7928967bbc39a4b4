import { sparkLiteral } from '../../compute/spark/sql.ts';
import { subquery } from '../../compute/sql.ts';
import { SAVE_AGAIN, unreadable } from '../readers/failure.ts';
import { JSON_FAULTS } from '../readers/json/verdicts.ts';
import type { Reading, Staged } from '../readers/part.ts';
import { LINE_SENTINEL } from '../readers/text/text-scan.ts';
import { jsonPayload } from './json-fields.ts';
import { bracketBalance, hasSoundTokens, MAX_DEPTH, SPACE, validity, VALUE } from './json-grammar.ts';
import {
  doubt,
  encodingCheck,
  linesOf,
  loadedRows,
  recordChecks,
  rejectedRows,
  tally,
  wholeTexts,
} from './records.ts';
import { extractAll, matches } from './sql.ts';
import { type Cluster, requireSmall, type SparkText } from './text.ts';

const MALFORMED = doubt(`is JSON that is malformed, or nested more than ${MAX_DEPTH} levels deep`);

function verdictOf(text: string, ifInvalid: string): string {
  return `CASE ${validity(text)} WHEN 'valid' THEN IF(startswith(${text}, '{'), NULL, '${JSON_FAULTS.noObject}')
    WHEN 'deep' THEN ${doubt(`is nested more than ${MAX_DEPTH} levels deep`)} ELSE ${ifInvalid} END`;
}

export function jsonLinesReading(cluster: Cluster, text: SparkText): Reading {
  const document = jsonDocumentReading(cluster, text);
  const stageIfDocument: Reading['stage'] = async (paths, context) => {
    if (text.isNoDocument) throw unreadable('It is not one JSON document.', SAVE_AGAIN);
    return document.stage(paths, context);
  };
  return {
    path: text.path,
    detected: { format: 'jsonl', encoding: 'utf-8' },
    layout: 'jsonl',
    stage: (paths) => stageLines(cluster, paths),
    onRejects: text.head.trimStart().startsWith('{') ? { ...document, stage: stageIfDocument } : undefined,
  };
}

async function stageLines({ spark, texts }: Cluster, paths: readonly string[]): Promise<Staged> {
  const lines = `SELECT file, line, btrim(replace(content, ${sparkLiteral(LINE_SENTINEL)}, chr(2)), ${sparkLiteral(' \t')}) AS text
    FROM ${subquery(await linesOf(spark, paths))}`;
  const fault = `IF(startswith(text, '{') AND NOT endswith(text, '}'), '${JSON_FAULTS.cut}', '${JSON_FAULTS.invalid}')`;
  const records = `SELECT *, CASE ${recordChecks('text')} WHEN text = '' THEN '' ELSE ${verdictOf('text', fault)} END AS verdict
    FROM ${subquery(lines)}`;
  // These tell, with no second reading, that a file with bad lines is not a document that spans lines either.
  const { counts, files } = await tally<{ is_no_document: boolean }>(spark, paths, records, [
    `bool_or(IF(verdict <> '', NOT ${hasSoundTokens('text')}, false))
     OR sum(IF(verdict <> '', ${bracketBalance('text')}, 0)) <> 0
     OR max_by(right(text, 1), IF(text = '', 0, line)) <> '}' AS is_no_document`,
  ]);
  for (const { file, is_no_document: isNoDocument } of files) {
    const text = texts.get(paths[file] ?? '');
    if (text) text.isNoDocument = isNoDocument;
  }
  return {
    counts,
    rows: loadedRows(records),
    rejects: rejectedRows(records),
    payload: jsonPayload(spark, paths),
  };
}

/** One array of objects, or objects one after another in any layout. It loads whole or not at all. */
export function jsonDocumentReading(cluster: Cluster, { path, head }: SparkText): Reading {
  const isArray = head.trimStart().startsWith('[');
  return {
    path,
    detected: { format: 'json', encoding: 'utf-8' },
    layout: isArray ? 'json array' : 'json objects',
    stage: (paths) => stageDocuments(cluster, paths, isArray),
  };
}

async function stageDocuments(cluster: Cluster, paths: readonly string[], isArray: boolean): Promise<Staged> {
  requireSmall(cluster, paths);
  const { spark } = cluster;
  const gap = `${SPACE}*+`;
  const frame = isArray
    ? String.raw`${gap}\[${gap}(?:${VALUE}${gap}(?:,${gap}(?!\])|(?=\])))*+\]${gap}`
    : String.raw`${gap}(?:(?=[{\["])${VALUE}${gap})*+`;
  const inside = isArray ? `substring(content, instr(content, '[') + 1)` : 'content';
  const documents = `SELECT file, content, CASE ${encodingCheck('content')} WHEN NOT ${matches('content', frame)} THEN ${MALFORMED} END AS fault
    FROM ${subquery(await wholeTexts(spark, paths))}`;
  const elements = `SELECT file, fault, posexplode_outer(IF(fault IS NULL, ${extractAll(inside, VALUE)}, NULL)) AS (position, text)
    FROM ${subquery(documents)}`;
  const records = `SELECT file, position + 1 AS line, text,
      CASE WHEN fault IS NOT NULL THEN fault WHEN text IS NULL THEN '' ${recordChecks('text')} ELSE ${verdictOf('text', MALFORMED)} END AS verdict
    FROM ${subquery(elements)}`;
  const { counts } = await tally(spark, paths, records);
  const rejects = `SELECT file, NULL::BIGINT AS line, raw, reject_reason || ' (element ' || elements.line || ')' AS reject_reason
    FROM ${subquery(rejectedRows(records))} AS elements`;
  return { counts, rows: loadedRows(records), rejects, payload: jsonPayload(spark, paths) };
}
