import type { TableName } from '../../table-name.ts';
import { identifier, type Scalar } from '../sql.ts';

// Names are quoted as for DuckDB, which the session's settings allow. Values are not: Spark reads backslashes.

export function sparkLiteral(value: Scalar): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') return `'${value.replace(/[\\']/g, '\\$&').replaceAll('\0', '\\u0000')}'`;
  if (typeof value === 'number' && !Number.isFinite(value)) return `CAST('${value}' AS DOUBLE)`;
  return String(value);
}

/** One name with a dot in it, since a temporary view has no schema. */
export function sparkRelation(name: TableName): string {
  return identifier(name);
}
