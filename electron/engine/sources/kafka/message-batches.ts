import { literal, literalList, subquery } from '../../compute/sql.ts';
import { withAddedColumns } from '../complete-rows.ts';
import { loadedSelect, lostTypes } from '../files/file-batches.ts';
import { provenance } from '../files/provenance.ts';
import { JSON_PAYLOAD } from '../readers/json/reader.ts';
import { objectChecks } from '../readers/json/verdicts.ts';
import { keptFields } from '../readers/read-files.ts';
import { NO_REJECTS, stage } from '../readers/staging.ts';
import type { SourceConfig } from '../source-config.ts';
import type { BatchContext } from '../source.ts';
import { KAFKA_COLUMNS } from './kafka-config.ts';
import type { Cursor } from './offsets.ts';

const COLUMNS = Object.keys(KAFKA_COLUMNS).join(', ');

/** Sorts the messages of a SELECT into the rows and the rejects that each table lacks, typed as JSON files are. */
export async function sortMessages(
  messages: string,
  topic: { name: string; id: string; cursors: readonly Cursor[] },
  config: SourceConfig,
  context: BatchContext,
) {
  const { session } = context;
  const { cursors } = topic;
  // Partitions are numbered from 0 without gaps, so each stands where the readers expect a file's index.
  const origins = cursors.map(({ partition }) => ({
    name: `kafka/${topic.name}/${partition}`,
    hash: topic.id,
  }));
  const lacks = (key: 'next' | 'rejectsNext') =>
    `_kafka_offset >= ${literalList(cursors.map((cursor) => cursor[key]))}[file + 1]`;
  const staged = await stage(judged(messages, config.keep), context);
  const rows = `SELECT * REPLACE (_kafka_offset + 1 AS ordinal) FROM ${subquery(staged.rows)} WHERE ${lacks('next')}`;
  const tallies = await session.rows<Record<'file' | 'loaded' | 'rejected' | 'due', string>>(
    `SELECT file, count(*) FILTER (verdict IS NULL) AS loaded,
       count(verdict) FILTER (${lacks('next')}) AS rejected, count(verdict) FILTER (${lacks('rejectsNext')}) AS due
     FROM (SELECT file, _kafka_offset, verdict FROM ${subquery(rows)}
       UNION ALL SELECT file, _kafka_offset, verdict FROM ${subquery(staged.rejected)}) GROUP BY file ORDER BY file`,
  );
  const total = (key: 'loaded' | 'due') => tallies.reduce((sum, tally) => sum + Number(tally[key]), 0);

  const fields = await keptFields(rows, JSON_PAYLOAD, { ...context, options: { keep: config.keep } });
  const accounts = origins.map((file) => ({ file, loaded: 0, rejected: 0 }));
  const typed = await loadedSelect([{ fields, accounts, rejects: NO_REJECTS }], config, context);
  // Typing carries only a row's place along, so the key and the time are joined back on.
  const loaded = `SELECT typed.*, ${COLUMNS} FROM ${subquery(typed)} AS typed
    JOIN (SELECT ${COLUMNS} FROM ${subquery(rows)})
    ON _kafka_offset + 1 = _source_row AND ${literal(`kafka/${topic.name}/`)} || _kafka_partition = _source_file`;
  const rejected = `SELECT ${provenance(origins, context.loadedAt).rejected}, _kafka_offset + 1 AS line,
      coalesce(untrimmed, text) AS raw, verdict AS reject_reason, ${COLUMNS}
    FROM ${subquery(staged.rejected)} WHERE ${lacks('rejectsNext')}`;
  return {
    loaded: { select: await withAddedColumns(loaded, config, context), rows: total('loaded') },
    rejected: { select: rejected, rows: total('due') },
    rejecting: new Set(
      tallies.flatMap(({ file, rejected, due }) => (Number(rejected) + Number(due) > 0 ? Number(file) : [])),
    ),
    inputs: tallies.map((tally) => {
      const [loaded, rejected] = [Number(tally.loaded), Number(tally.rejected)];
      return { name: `kafka/${topic.name}/${tally.file}`, rows: loaded + rejected, loaded, rejected };
    }),
    warnings: await lostTypes(typed, context),
  };
}

function judged(messages: string, keep: SourceConfig['keep']): string {
  const trimmed = `CASE WHEN sent LIKE '{%}' THEN sent ELSE trim(sent, ${literal(' \t\r\n')}) END`;
  const jsonChecks = `WHEN text = '' THEN 'The message is empty'
    WHEN NOT json_valid(text) THEN 'Not valid JSON' ${objectChecks('text')}`;
  return `SELECT _kafka_partition AS file, ${COLUMNS}, text, nullif(sent, text) AS untrimmed,
      CASE WHEN flaw IS NOT NULL THEN flaw ${keep === 'raw' ? '' : jsonChecks} END AS verdict
    FROM (SELECT *, ${keep === 'raw' ? 'sent' : trimmed} AS text FROM ${subquery(messages)})`;
}
