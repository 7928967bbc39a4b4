import { sep } from 'node:path';
import type { SparkSession } from '../../compute/spark/session.ts';
import { identifier } from '../../compute/sql.ts';
import { type Column, findColumn } from '../schema/column-type.ts';
import { sparkSchema } from './types.ts';

/** The end of the address of a row's file, and the row's position there. */
export const FILE_TAIL = '__tarn_tail';
export const ROW_INDEX = '__tarn_row';

/**
 * A relation of the rows in these files, as stored. Giving the schema spares Spark a job, and makes a column NULL in
 * the files that are older than it. With a `tailLength`, it also has `FILE_TAIL` and `ROW_INDEX`.
 */
export function readParquet(
  session: SparkSession,
  locations: readonly string[],
  columns: readonly Column[],
  tailLength?: number,
): Promise<string> {
  return session.readFiles({
    format: 'parquet',
    paths: locations.map((location) => session.address(location)),
    schema: sparkSchema(columns),
    // No column comes from a folder's name.
    options: { recursiveFileLookup: 'true' },
    select: tailLength === undefined ? undefined : ['*', ...provenance(columns, tailLength)],
  });
}

/** The last names in a location. They are the same on the cluster, wherever it has the lake. */
export function tailOf(location: string, length: number): string {
  return location
    .split(location.startsWith('s3://') ? '/' : sep)
    .slice(-length)
    .join('/');
}

function provenance(columns: readonly Column[], tailLength: number): string[] {
  let name = '_metadata';
  while (findColumn(columns, name)) name = `_${name}`;
  const metadata = identifier(name);
  // The address is a URI, in which a plus is no space.
  const tail = `url_decode(replace(substring_index(${metadata}.file_path, '/', -${tailLength}), '+', '%2B'))`;
  return [`${tail} AS ${FILE_TAIL}`, `${metadata}.row_index AS ${ROW_INDEX}`];
}
