import { DuckDBTypeId, type DuckDBType } from '@duckdb/node-api';
import type { ResultColumn, Session } from '../../compute/session.ts';
import { TarnError } from '../../errors.ts';

/** `nested` values are shown as JSON, and have no order that a filter could use. */
export type ColumnKind = 'number' | 'text' | 'nested' | 'other';

const NUMBER_TYPE = /^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|BIGNUM|FLOAT|DOUBLE|DECIMAL)$/;
const NESTED_TYPE = /^(LIST|ARRAY|STRUCT|MAP|UNION|VARIANT)$/;
const TEXT_TYPE = /^(VARCHAR|ENUM|BLOB)$/;

export function kindOf({ typeId }: DuckDBType): ColumnKind {
  const name = DuckDBTypeId[typeId];
  if (NUMBER_TYPE.test(name)) return 'number';
  if (NESTED_TYPE.test(name)) return 'nested';
  return TEXT_TYPE.test(name) ? 'text' : 'other';
}

export function isNumber({ typeId }: DuckDBType): boolean {
  return NUMBER_TYPE.test(DuckDBTypeId[typeId]);
}

export function isFloat({ typeId }: DuckDBType): boolean {
  return typeId === DuckDBTypeId.FLOAT || typeId === DuckDBTypeId.DOUBLE;
}

export function typeName(type: DuckDBType): string {
  return type.alias ?? type.toString();
}

/** Inside a result, columns go by position: their own names may repeat, or hide `rowid`. */
export function field(index: number): string {
  return `c${index}`;
}

export function fields(columns: readonly unknown[]): string {
  return columns.map((_, index) => field(index)).join(', ');
}

/** The driver drops a byte-order mark from the start of text, so such text is sent with one to spare. */
export function forDriver(value: string, { typeId }: DuckDBType): string {
  if (typeId !== DuckDBTypeId.VARCHAR) return value;
  return `if(starts_with(${value}, chr(65279)), chr(65279) || ${value}, ${value}::VARCHAR)`;
}

/** Like `session.describe`, but a second `id` is still `id`, where a subquery would call it `id_1`. */
export async function describeAsWritten(session: Session, select: string): Promise<ResultColumn[]> {
  const columns = await session.describe(select);
  if (!columns.some(({ name }) => /_\d+$/.test(name))) return columns;
  return session.use(async (connection) => {
    // A PIVOT is several statements, and cannot be prepared.
    const statement = await connection.prepare(select).catch(() => undefined);
    if (statement?.columnCount !== columns.length) return columns;
    const named = columns.map(({ type }, index) => ({ name: statement.columnName(index), type }));
    statement.destroySync();
    return named;
  });
}

/** For SQL, JSON and Parquet, which cannot repeat a name: a second `id` becomes `id:1`. */
export function withDistinctNames(columns: readonly ResultColumn[]): ResultColumn[] {
  const written = new Set(columns.map(({ name }) => name.toLowerCase()));
  const given = new Set<string>();
  return columns.map(({ name: stem, type }) => {
    let name = stem;
    const isTaken = (key: string) => given.has(key) || (name !== stem && written.has(key));
    for (let repeat = 1; isTaken(name.toLowerCase()); repeat++) name = `${stem}:${repeat}`;
    given.add(name.toLowerCase());
    return { name, type };
  });
}

export function columnAt(columns: readonly ResultColumn[], index: number): ResultColumn {
  const column = columns[index];
  if (column) return column;
  throw new TarnError('usage', `This result has no column ${index + 1}.`);
}
