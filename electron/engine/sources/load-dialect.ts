import type { DuckDBType } from '@duckdb/node-api';
import type { Session } from '../compute/session.ts';
import { literal, literalList } from '../compute/sql.ts';

/** What differs between the engines that can turn staged records into a table's rows. */
export interface LoadDialect {
  rows<Row>(sql: string): Promise<Row[]>;
  /** The columns of a SELECT. It reads no rows. */
  columns(select: string): Promise<{ name: string; isText: boolean }[]>;
  /** The engine's name for a type, given DuckDB's. */
  type(name: string): string;
  /** The value at a position, counted from 0. */
  lookUp(values: readonly string[], position: string): string;
  matches: (value: string, pattern: string) => string;
  contains(value: string, pattern: string): string;
  /** Without the spaces of any width around it. */
  trim(value: string): string;
}

export const DUCKDB_SQL: Omit<LoadDialect, 'rows' | 'columns'> = {
  type: (name) => name,
  lookUp: (values, position) => `${literalList(values)}[${position} + 1]`,
  matches: (value, pattern) => `regexp_full_match(${value}, ${literal(pattern)})`,
  contains: (value, pattern) => `regexp_matches(${value}, ${literal(pattern)})`,
  trim: (value) => `trim(${value})`,
};

/** DuckDB's, unless the records were staged elsewhere. */
export function loadDialect({ session, dialect }: { session: Session; dialect?: LoadDialect }): LoadDialect {
  return (
    dialect ?? {
      ...DUCKDB_SQL,
      rows: (sql) => session.rows(sql),
      columns: async (select) =>
        (await session.describe(select)).map(({ name, type }) => ({ name, isText: isText(type) })),
    }
  );
}

export function isText(type: DuckDBType): boolean {
  return String(type) === 'VARCHAR';
}
