import { identifier, literal } from '../../compute/sql.ts';
import { typedFields } from '../typing/typed-fields.ts';
import type { ReadContext, Reading } from './part.ts';
import { fileArguments, NO_REJECTS, stage } from './staging.ts';

export async function parquetReading(path: string, { session }: ReadContext): Promise<Reading> {
  const columns = await session.describe(`FROM read_parquet(${fileArguments([path])})`);
  // A column of that name hides DuckDB's own, so such a file is read alone.
  const isAlone = columns.some(({ name }) => name.toLowerCase() === 'file_index');
  const cells = columns.map((column, index) => ({ ...column, sql: `c${index}` }));
  return {
    path,
    detected: { format: 'parquet' },
    layout: `parquet ${isAlone ? path : JSON.stringify(columns.map(({ name, type }) => [name, String(type)]))}`,
    async stage(paths, context) {
      const { counts, rows } = await stage(
        `SELECT ${isAlone ? 0 : 'source.file_index'}::INTEGER AS file, NULL::VARCHAR AS verdict,
           ${cells.map(({ name, sql }) => `source.${identifier(name)} AS ${sql}`).join(', ')}
         FROM read_parquet(${fileArguments(paths)}) AS source`,
        context,
        paths,
      );
      return {
        counts,
        rows,
        rejects: NO_REJECTS,
        payload: {
          record: `json_object(${cells.map(({ name, sql }) => `${literal(name)}, ${sql}`).join(', ')})`,
          fields: (reader, select) => typedFields(reader, select, cells),
        },
      };
    },
  };
}
