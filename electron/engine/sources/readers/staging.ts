import { exactPath, literal, literalList, subquery } from '../../compute/sql.ts';
import { scratchPath, totalBytes } from './bytes.ts';
import type { Counts, ReadContext } from './part.ts';

export const NO_REJECTS =
  'SELECT 0 AS file, NULL::BIGINT AS line, NULL::VARCHAR AS raw, NULL::VARCHAR AS reject_reason WHERE false';

/**
 * To keep rows in order, DuckDB's threads hold their output until the slowest has caught up, which can take
 * several times the input's size in memory. Past this many bytes, one thread reads and writes in step.
 */
const MAX_PARALLEL_BYTES = 128 << 20;

/** The copy is read through a few times and removed, so large dictionaries and filters would not repay their making. */
const SCRATCH_FORMAT =
  'FORMAT parquet, COMPRESSION lz4, ROW_GROUP_SIZE 30720, DICTIONARY_SIZE_LIMIT 256, WRITE_BLOOM_FILTER false';

/** The first arguments of a DuckDB reader, for which names are only names. */
export function fileArguments(paths: readonly string[]): string {
  return `${literalList(paths.map(exactPath))}, hive_partitioning = false`;
}

/**
 * Copies a SELECT, sorted by its `file` column, to the scratch folder. Parquet numbers rows without a window
 * function, which would confine the whole load to one thread. A row whose `verdict` is NULL counts as loaded,
 * one with an empty `verdict` as a blank line, and any other as rejected. `inputs` are the files that it reads.
 */
export async function stage(select: string, context: ReadContext, inputs: readonly string[] = []) {
  const path = scratchPath(context);
  const isLarge = (await totalBytes(inputs)) > MAX_PARALLEL_BYTES;
  const source = isLarge ? `SELECT *, row_number() OVER () AS position FROM ${subquery(select)}` : select;
  await context.session.run(
    `COPY ${subquery(source)} TO ${literal(path)}
     (${SCRATCH_FORMAT}, PRESERVE_ORDER ${!isLarge})`,
  );
  const scan = `read_parquet(${fileArguments([path])}, file_row_number = true)`;
  const files = await context.session.rows<Record<'file' | 'first' | keyof Counts | 'gaps', string>>(
    `SELECT file, min(file_row_number) AS first,
       count(*) FILTER (verdict IS NULL) AS loaded, count(*) FILTER (verdict <> '') AS rejected,
       coalesce(max(file_row_number) FILTER (verdict IS DISTINCT FROM '') - first + 1, 0) - loaded - rejected AS gaps
     FROM ${scan} GROUP BY file`,
  );
  const counts = new Map<number, Counts>();
  const firsts = [0];
  for (const { file, first, loaded, rejected } of files) {
    counts.set(Number(file), { loaded: Number(loaded), rejected: Number(rejected) });
    firsts[Number(file)] = Number(first);
  }
  const offsets = literalList(Array.from(firsts, (first: number | undefined) => first ?? 0));
  const lines = `SELECT * EXCLUDE (file_row_number), file_row_number - ${offsets}[file + 1] + 1 AS line
    FROM ${scan} WHERE verdict IS DISTINCT FROM ''`;
  const ordinal = files.some(({ gaps }) => Number(gaps) > 0)
    ? 'row_number() OVER (PARTITION BY file ORDER BY line)'
    : 'line';
  return {
    counts,
    rows: `FROM (SELECT *, ${ordinal} AS ordinal FROM ${subquery(lines)}) WHERE verdict IS NULL`,
    /** With `line`, the row's position in its file when blank ones are counted. */
    rejected: `FROM ${subquery(lines)} WHERE verdict IS NOT NULL`,
  };
}
