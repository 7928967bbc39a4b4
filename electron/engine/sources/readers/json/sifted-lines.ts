import { literal, literalList, subquery } from '../../../compute/sql.ts';
import { forEachLimited } from '../../concurrency.ts';
import { fieldsShownBy, placed } from '../../typing/json/fields.ts';
import type { Counts, ReadContext, Staged } from '../part.ts';
import { fileArguments } from '../staging.ts';
import { passPool, WORTH_A_THREAD } from '../threads/pass-pool.ts';
import { type Portion, portionsOf } from './portions.ts';
import { MAX_SIFTED_LINE, type Sifted } from './sieve.ts';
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
  portionBytes = WORTH_A_THREAD,
): Promise<Staged | undefined> {
  const sifted = await siftAll(await portionsOf(paths, portionBytes, context.session.signal), context);
  if (!sifted) return undefined;
  const { counts, linesBefore, recordsBefore } = addUp(sifted);
  const records = linesOf(sifted.map((each) => each.records));
  const strangers = `SELECT file, line + ${perCopy(linesBefore)} AS line, ordinal + ${perCopy(recordsBefore)} AS ordinal,
    text, is_record, ${LINE_VERDICT} AS verdict FROM read_json(${linesOf(sifted.map((each) => each.strangers))},
    columns = {file: 'INTEGER', line: 'BIGINT', ordinal: 'BIGINT', text: 'VARCHAR', is_record: 'BOOLEAN'})`;
  const disputed = `FROM ${subquery(strangers)} WHERE is_record <> (verdict IS NULL)`;
  if ((await context.session.count(disputed)) > 0) return undefined;

  const rows = `SELECT tag.f::INTEGER AS file, tag.n::BIGINT + skipped AS ordinal, whole[strlen(tag.head) + 1:-2] AS text FROM (
    SELECT json::VARCHAR AS whole, regexp_extract(whole, ${literal(TAG)}, ['head', 'f', 'n']) AS tag,
      ${perCopy(recordsBefore)} AS skipped
    FROM read_json_objects(${records}))`;
  // Where each copy is of one file, whatever follows from `file` is worked out once a chunk, and not once a row.
  const files = sifted.flatMap((each) => [...each.counts.keys()]);
  const file = files.length === sifted.length ? perCopy(files) : 'f';
  // Like `from_json`, this takes the first value of a repeated key. No line is malformed by now.
  const parsedAs = (
    type: string,
  ) => `SELECT ${file} AS file, n + ${perCopy(recordsBefore)} AS ordinal, r AS parsed
    FROM read_json(${records}, ignore_errors = true, columns = {f: 'INTEGER', n: 'BIGINT', r: ${literal(type)}})`;
  const telling = placed(`FROM ${subquery(strangers)} WHERE is_record`);
  return {
    counts,
    rows,
    rejects: `SELECT file, line, text AS raw, verdict AS reject_reason FROM ${subquery(strangers)} WHERE NOT is_record`,
    payload: { record: 'text', fields: (session) => fieldsShownBy(session, telling, rows, parsedAs) },
  };
}

async function siftAll(
  portions: readonly Portion[],
  { scratchDirectory, session }: ReadContext,
): Promise<Sifted[] | undefined> {
  const sifted: Sifted[] = [];
  let isAbandoned = false;
  await forEachLimited([...portions.entries()], async ([index, { stretches, bytes }]) => {
    if (isAbandoned) return;
    const outcome = await passPool.run('siftLines', { stretches, scratchDirectory }, bytes, session.signal);
    if (outcome) sifted[index] = outcome;
    else isAbandoned = true;
  });
  return isAbandoned ? undefined : sifted;
}

/** Each file's counts, and for each portion how much of its file the portions before it hold. */
function addUp(sifted: readonly Sifted[]) {
  const counts = new Map<number, Counts>();
  const linesBefore: number[] = [];
  const recordsBefore: number[] = [];
  let lines = 0;
  for (const portion of sifted) {
    const [first = 0] = portion.counts.keys();
    const earlier = counts.get(first);
    if (!earlier) lines = 0;
    linesBefore.push(lines);
    recordsBefore.push(earlier ? earlier.loaded + earlier.rejected : 0);
    lines += portion.lineEnds;
    for (const [file, { loaded, rejected }] of portion.counts) {
      const sum = counts.get(file) ?? { loaded: 0, rejected: 0 };
      counts.set(file, { loaded: sum.loaded + loaded, rejected: sum.rejected + rejected });
    }
  }
  return { counts, linesBefore, recordsBefore };
}

/** Of one number for each portion's copy, that of the row's. */
function perCopy(numbers: readonly number[]): string {
  return `${literalList(numbers)}[file_index::BIGINT + 1]`;
}

/** DuckDB gives each thread twice the largest object at a time. Escapes can make a line six times as long. */
function linesOf(paths: readonly string[]): string {
  return `${fileArguments(paths)}, format = 'newline_delimited', compression = 'uncompressed',
    maximum_object_size = ${8 * MAX_SIFTED_LINE}`;
}
