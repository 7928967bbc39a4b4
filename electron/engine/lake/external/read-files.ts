import { exactPath, literal, literalList, type Scalar } from '../../compute/sql.ts';
import { type Column, typeSql } from '../schema/column-type.ts';

/** Reads these columns by name, as `c0`, `c1` and so on. One that a file lacks is NULL. */
export function readColumns(localPaths: readonly string[], columns: readonly Column[]): string {
  const schema = columns.map(
    ({ name, type }, index) =>
      `${literal(name)}: {name: 'c${index}', type: ${literal(typeSql(type))}, default_value: NULL}`,
  );
  const paths = literalList(localPaths.map(exactPath));
  return `read_parquet(${paths}, hive_partitioning = false, schema = MAP {${schema.join(', ')}})`;
}

/** Of one value for each file that `readColumns` was given, that of the row's file. */
export function perFile(values: readonly Scalar[], type: string): string {
  return `CAST(${literalList(values)} AS ${type}[])[file_index::BIGINT + 1]`;
}
