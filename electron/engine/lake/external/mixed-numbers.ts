import type { Session } from '../../compute/session.ts';
import { TarnError } from '../../errors.ts';

/**
 * DuckDB reads a column that is exact in one file and floating in another as floating, and rounds what does not fit.
 * That is allowed only where the files' statistics show that everything fits. `files` is an SQL list of paths.
 */
export async function refuseRounding(session: Session, files: string): Promise<void> {
  const digits = (bound: string) => `length(regexp_replace(${bound}, '[^0-9]', '', 'g'))`;
  const [risk] = await session.rows<{ name: string; file: string }>(`
    WITH chunks AS (SELECT *, lower(path_in_schema) AS leaf FROM parquet_metadata(${files})),
    floating AS (
      SELECT leaf, CASE WHEN bool_or(type = 'DOUBLE') THEN 15 ELSE 6 END AS kept_digits
      FROM chunks WHERE type IN ('FLOAT', 'DOUBLE') GROUP BY leaf
    )
    SELECT path_in_schema AS name, file_name AS file FROM chunks JOIN floating USING (leaf)
    WHERE type IN ('INT32', 'INT64', 'FIXED_LEN_BYTE_ARRAY') AND stats_null_count IS DISTINCT FROM num_values
      AND coalesce(greatest(${digits('stats_min_value')}, ${digits('stats_max_value')}) > kept_digits, true)
    LIMIT 1`);
  if (!risk) return;
  throw new TarnError(
    'unsupported',
    `The column "${risk.name}" is floating-point in some files, which could round its exact numbers in ${risk.file}.`,
    { hint: 'Give the column one type in every file, or load the files with "tarn import".' },
  );
}
