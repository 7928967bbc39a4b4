import { literal, subquery } from '../../../compute/sql.ts';
import { forEachLimited } from '../../concurrency.ts';
import { fieldsShownBy, placed } from '../../typing/json/fields.ts';
import { totalBytes } from '../bytes.ts';
import type { ReadContext, Staged } from '../part.ts';
import { fileArguments } from '../staging.ts';
import { passPool, WORTH_A_THREAD } from '../threads/pass-pool.ts';
import { MAX_SIFTED_LINE, type Sifted, type SiftRequest } from './sieve.ts';
import { LINE_VERDICT } from './verdicts.ts';

const TAG = String.raw`^(\{"f":(\d+),"n": *(\d+),"r":)`;

/**
 * Stages JSON Lines so that DuckDB parses most records only once, as it writes them, and on every core.
 * It still judges and types each line that the sieve did not find familiar. Should the two differ on one (DuckDB
 * accepts NaN, for one), nothing is staged, and the files must be read line by line.
 */
export async function stageSifted(
  paths: readonly string[],
  context: ReadContext,
): Promise<Staged | undefined> {
  const sifted = await siftAll(paths, context);
  if (!sifted) return undefined;
  const records = linesOf(sifted.map((each) => each.records));
  const strangers = `SELECT *, ${LINE_VERDICT} AS verdict FROM read_json(${linesOf(sifted.map((each) => each.strangers))},
    columns = {file: 'INTEGER', line: 'BIGINT', ordinal: 'BIGINT', text: 'VARCHAR', is_record: 'BOOLEAN'})`;
  const disputed = `FROM ${subquery(strangers)} WHERE is_record <> (verdict IS NULL)`;
  if ((await context.session.count(disputed)) > 0) return undefined;

  const rows = `SELECT tag.f::INTEGER AS file, tag.n::BIGINT AS ordinal, whole[strlen(tag.head) + 1:-2] AS text FROM (
    SELECT json::VARCHAR AS whole, regexp_extract(whole, ${literal(TAG)}, ['head', 'f', 'n']) AS tag
    FROM read_json_objects(${records}))`;
  // Like `from_json`, this takes the first value of a repeated key. No line is malformed by now.
  const parsedAs = (type: string) => `SELECT f AS file, n AS ordinal, r AS parsed
    FROM read_json(${records}, ignore_errors = true, columns = {f: 'INTEGER', n: 'BIGINT', r: ${literal(type)}})`;
  const telling = placed(`FROM ${subquery(strangers)} WHERE is_record`);
  return {
    counts: new Map(sifted.flatMap(({ counts }) => [...counts])),
    rows,
    rejects: `SELECT file, line, text AS raw, verdict AS reject_reason FROM ${subquery(strangers)} WHERE NOT is_record`,
    payload: { record: 'text', fields: (session) => fieldsShownBy(session, telling, rows, parsedAs) },
  };
}

/** Small files are sifted in runs, which share what is learnt and one copy. */
async function siftAll(
  paths: readonly string[],
  { scratchDirectory, session }: ReadContext,
): Promise<Sifted[] | undefined> {
  const runs: { files: SiftRequest['files']; bytes: number; sifted?: Sifted }[] = [];
  const sizes = await Promise.all(paths.map((path) => totalBytes([path])));
  for (const [file, path] of paths.entries()) {
    let run = runs.at(-1);
    if (!run || run.bytes >= WORTH_A_THREAD) runs.push((run = { files: [], bytes: 0 }));
    run.files.push({ file, path });
    run.bytes += sizes[file] ?? 0;
  }
  let isAbandoned = false;
  await forEachLimited(runs, async (run) => {
    if (isAbandoned) return;
    run.sifted = await passPool.run(
      'siftLines',
      { files: run.files, scratchDirectory },
      run.bytes,
      session.signal,
    );
    if (!run.sifted) isAbandoned = true;
  });
  const sifted = runs.flatMap((run) => run.sifted ?? []);
  return sifted.length === runs.length ? sifted : undefined;
}

/** DuckDB gives each thread twice the largest object at a time. Escapes can make a line six times as long. */
function linesOf(paths: readonly string[]): string {
  return `${fileArguments(paths)}, format = 'newline_delimited', compression = 'uncompressed',
    maximum_object_size = ${8 * MAX_SIFTED_LINE}`;
}
