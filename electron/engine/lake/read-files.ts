import { exactPath, literal, literalList, type Scalar } from '../compute/sql.ts';
import { type Column, typeSql } from './schema/column-type.ts';

const ROW_GROUP_ROWS = 122_880;

/** DuckDB expects a filter to keep one row in so many. */
const FILTER_DIVISOR = 5;

/**
 * A relation of these columns, as `c0`, `c1` and so on, from Parquet files that hold about so many `rows`.
 * Giving the schema spares DuckDB from opening every file to find it, and makes a column NULL in a file that lacks it.
 */
export function readColumns(
  localPaths: readonly string[],
  columns: readonly Column[],
  rows: number,
  { inOrder = false } = {},
): string {
  const schema = columns.map(
    ({ name, type }, index) =>
      `${literal(name)}: {name: 'c${index}', type: ${literal(typeSql(type))}, default_value: NULL}`,
  );
  // Having opened no file, DuckDB would order its joins as if each had a thousand rows.
  const read = (paths: readonly string[], estimate: number) =>
    `read_parquet(${literalList(paths.map(exactPath))}, hive_partitioning = false, explicit_cardinality = ${estimate}, schema = MAP {${schema.join(', ')}})`;
  // The count may come from another writer's log, and a wrong one must cost only time.
  if (!Number.isSafeInteger(rows) || rows < 0) return read(localPaths, 0);
  if (inOrder || localPaths.length > 1 || rows <= ROW_GROUP_ROWS) return read(localPaths, rows);
  // It would also take a lone file for one row group, and give the whole query one thread (DuckDB 1.5.6).
  // The price is that an OFFSET behind this filter reads every row that it skips.
  const twice = read([...localPaths, ...localPaths], rows * FILTER_DIVISOR);
  return `(SELECT *, file_index, file_row_number FROM ${twice} WHERE file_index = 0)`;
}

/** Of one value for each file that `readColumns` was given, that of the row's file. */
export function perFile(values: readonly Scalar[], type: string): string {
  return `CAST(${literalList(values)} AS ${type}[])[file_index::BIGINT + 1]`;
}
