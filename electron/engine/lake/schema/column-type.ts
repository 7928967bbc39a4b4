import { identifier, literal } from '../../compute/sql.ts';

export interface Column {
  name: string;
  type: ColumnType;
}

/** A DuckDB type. A list with a `size` is a fixed-size array; `null` is the type of a bare NULL. */
export type ColumnType =
  | { kind: 'null' }
  | { kind: 'scalar'; name: ScalarName }
  | { kind: 'decimal'; precision: number; scale: number }
  | { kind: 'enum'; values: string[] }
  | { kind: 'geometry'; crs?: string }
  | { kind: 'list'; element: ColumnType; size?: number }
  | { kind: 'map'; key: ColumnType; value: ColumnType }
  | { kind: 'struct' | 'union'; fields: Column[] };

export const SCALAR_NAMES = [
  'BOOLEAN',
  'TINYINT',
  'SMALLINT',
  'INTEGER',
  'BIGINT',
  'HUGEINT',
  'UTINYINT',
  'USMALLINT',
  'UINTEGER',
  'UBIGINT',
  'UHUGEINT',
  'BIGNUM',
  'FLOAT',
  'DOUBLE',
  'VARCHAR',
  'JSON',
  'UUID',
  'BLOB',
  'BIT',
  'DATE',
  'TIME',
  'TIME_NS',
  'TIME WITH TIME ZONE',
  'TIMESTAMP',
  'TIMESTAMP_S',
  'TIMESTAMP_MS',
  'TIMESTAMP_NS',
  'TIMESTAMP WITH TIME ZONE',
  'INTERVAL',
] as const;

export type ScalarName = (typeof SCALAR_NAMES)[number];

export function scalar(name: ScalarName): ColumnType {
  return { kind: 'scalar', name };
}

export function decimal(precision: number, scale: number): ColumnType {
  return { kind: 'decimal', precision, scale };
}

export function scalarName(type: ColumnType): ScalarName | undefined {
  return type.kind === 'scalar' ? type.name : undefined;
}

/** The type as SQL. A bare NULL is an INTEGER there, as it is in any table that DuckDB creates. */
export function typeSql(type: ColumnType, nullName = 'INTEGER'): string {
  const print = (inner: ColumnType) => typeSql(inner, nullName);
  switch (type.kind) {
    case 'null':
      return nullName;
    case 'scalar':
      return type.name;
    case 'decimal':
      return `DECIMAL(${type.precision},${type.scale})`;
    case 'enum':
      return `ENUM(${type.values.map(literal).join(', ')})`;
    case 'geometry':
      return type.crs === undefined ? 'GEOMETRY' : `GEOMETRY(${literal(type.crs)})`;
    case 'list':
      return `${print(type.element)}[${type.size ?? ''}]`;
    case 'map':
      return `MAP(${print(type.key)}, ${print(type.value)})`;
    case 'struct':
    case 'union': {
      const fields = type.fields.map((field) => `${identifier(field.name)} ${print(field.type)}`);
      return `${type.kind.toUpperCase()}(${fields.join(', ')})`;
    }
  }
}

/** Text that `parseType` turns back into the same type. */
export function typeText(type: ColumnType): string {
  return typeSql(type, '"NULL"');
}

export function sameType(a: ColumnType, b: ColumnType): boolean {
  return a === b || typeText(a) === typeText(b);
}

/** A nested type with `change` applied to the types directly inside it. */
export function mapInner(type: ColumnType, change: (inner: ColumnType) => ColumnType): ColumnType {
  switch (type.kind) {
    case 'list':
      return { ...type, element: change(type.element) };
    case 'map':
      return { ...type, key: change(type.key), value: change(type.value) };
    case 'struct':
    case 'union':
      return { ...type, fields: type.fields.map(({ name, type }) => ({ name, type: change(type) })) };
    default:
      return type;
  }
}

/** Delta, like SQL, ignores the case of a name. */
export function findColumn<T extends { name: string }>(columns: readonly T[], name: string): T | undefined {
  const folded = name.toLowerCase();
  return columns.find((column) => column.name.toLowerCase() === folded);
}
