import { splitTableName, type TableName } from '../table-name.ts';

// Every name and value that enters SQL text goes through this file.

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function identifiers(names: readonly string[]): string {
  return names.map(identifier).join(', ');
}

export function relation(name: TableName): string {
  const { schema, table } = splitTableName(name);
  return `${identifier(schema)}.${identifier(table)}`;
}

export type Scalar = string | number | bigint | boolean | null;

export function literal(value: Scalar): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') {
    // A NUL character would end the statement where DuckDB's C interface receives it.
    const parts = value.split('\0').map((part) => `'${part.replaceAll("'", "''")}'`);
    return parts.length === 1 ? parts.join('') : `(${parts.join(' || chr(0) || ')})`;
  }
  if (typeof value === 'number' && !Number.isFinite(value)) return `'${value}'::DOUBLE`;
  return String(value);
}

export function literalList(values: readonly Scalar[]): string {
  return `[${values.map(literal).join(', ')}]`;
}

/** A file path for `read_parquet` and its kin, which would otherwise expand `*`, `?` and `[` in it. */
export function exactPath(path: string): string {
  return path.replace(/[*?[]/g, '[$&]');
}

/** A SELECT made safe to embed: the line breaks keep a closing `--` comment from swallowing what follows. */
export function subquery(select: string): string {
  return `(\n${select}\n)`;
}
