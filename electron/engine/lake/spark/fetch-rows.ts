import type { SparkSession } from '../../compute/spark/session.ts';
import type { SparkColumn } from '../../compute/spark/types.ts';
import { identifier, literal, subquery } from '../../compute/sql.ts';
import { type ColumnType, scalar, typeSql } from '../schema/column-type.ts';
import { fromSpark, sparkText } from './types.ts';

/** Brings the first few rows of a Spark query to this machine, as a SELECT for DuckDB. Nested values come as text. */
export async function fetchRows(session: SparkSession, select: string, limit: number): Promise<string> {
  const columns = (await session.describe(select)).map((column, index) => {
    const alias = `c${index}`;
    const type = shownType(column);
    const isNested = !['scalar', 'decimal'].includes(column.type.kind);
    const isBinary = column.type.kind === 'scalar' && column.type.name === 'binary';
    const text = isNested ? `to_json(${alias})` : isBinary ? `hex(${alias})` : sparkText(alias, type);
    const value = isBinary ? `unhex(${alias})` : `TRY_CAST(${alias} AS ${typeSql(type)})`;
    return { alias, text: `${text} AS ${alias}`, value: `${value} AS ${identifier(column.name)}` };
  });
  // By position, since a test may give two columns one name.
  const list = (part: 'alias' | 'text' | 'value') => columns.map((column) => column[part]).join(', ');
  const rows = await session.rows<Record<string, string | null>>(
    `SELECT ${list('text')} FROM ${subquery(select)} AS failing(${list('alias')}) LIMIT ${limit}`,
  );
  const tuples = (rows.length > 0 ? rows : [{}]).map(
    (row: Record<string, string | null>) =>
      `(${columns.map(({ alias }) => literal(row[alias] ?? null)).join(', ')})`,
  );
  return `SELECT ${list('value')} FROM (VALUES ${tuples.join(', ')}) AS failing(${list('alias')}) LIMIT ${rows.length}`;
}

function shownType(column: SparkColumn): ColumnType {
  const text = scalar('VARCHAR');
  if (column.type.kind !== 'scalar' && column.type.kind !== 'decimal') return text;
  try {
    return fromSpark([column])[0]?.type ?? text;
  } catch {
    return text; // An interval, say, which no table can hold.
  }
}
