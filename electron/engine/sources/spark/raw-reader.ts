import { subquery } from '../../compute/sql.ts';
import type { Reading } from '../readers/part.ts';
import { jsonPayload } from './json-fields.ts';
import {
  encodingCheck,
  linesOf,
  loadedRows,
  NO_REJECTS,
  recordChecks,
  tally,
  wholeTexts,
} from './records.ts';
import { matches } from './sql.ts';
import { type Cluster, requireSmall } from './text.ts';

/** What JavaScript trims. */
const BLANK = String.raw`[\s\p{Z}\uFEFF]*+`;

/** Text as it is: a row for each line that is not blank, or one for a whole JSON document. */
export function rawReading(cluster: Cluster, path: string, isDocument: boolean): Reading {
  const { spark } = cluster;
  return {
    path,
    detected: { format: isDocument ? 'json' : 'jsonl', encoding: 'utf-8' },
    layout: 'raw',
    async stage(paths) {
      if (isDocument) requireSmall(cluster, paths);
      const records = isDocument
        ? `SELECT file, 1 AS line, content AS text, CASE ${encodingCheck('content')} END AS verdict
           FROM ${subquery(await wholeTexts(spark, paths))}`
        : `SELECT file, line, content AS text,
             CASE ${recordChecks('content')} WHEN ${matches('content', BLANK)} THEN '' END AS verdict
           FROM ${subquery(await linesOf(spark, paths))}`;
      const { counts } = await tally(spark, paths, records);
      return { counts, rows: loadedRows(records), rejects: NO_REJECTS, payload: jsonPayload(spark, paths) };
    },
  };
}
