import { type Column, type ColumnType, decimal, mapInner, scalar, type ScalarName } from './column-type.ts';

/** The DuckDB types that Delta has too, with Delta's names for them. */
export const DELTA_NAMES: Partial<Record<ScalarName, string>> = {
  BOOLEAN: 'boolean',
  TINYINT: 'byte',
  SMALLINT: 'short',
  INTEGER: 'integer',
  BIGINT: 'long',
  FLOAT: 'float',
  DOUBLE: 'double',
  VARCHAR: 'string',
  BLOB: 'binary',
  DATE: 'date',
  TIMESTAMP: 'timestamp_ntz',
  'TIMESTAMP WITH TIME ZONE': 'timestamp',
};

/** Scalars that fit a wider Delta type. The rest are stored as their text. */
const STAND_INS: Partial<Record<ScalarName, ColumnType>> = {
  UTINYINT: scalar('SMALLINT'),
  USMALLINT: scalar('INTEGER'),
  UINTEGER: scalar('BIGINT'),
  UBIGINT: decimal(20, 0),
  HUGEINT: decimal(38, 0),
  UHUGEINT: decimal(38, 0),
  TIMESTAMP_S: scalar('TIMESTAMP'),
  TIMESTAMP_MS: scalar('TIMESTAMP'),
};

/** The type that a column has in the Parquet files. It always has an equal in Delta. */
export function storedType(type: ColumnType): ColumnType {
  switch (type.kind) {
    case 'null':
      return scalar('INTEGER');
    case 'scalar':
      return DELTA_NAMES[type.name] ? type : (STAND_INS[type.name] ?? scalar('VARCHAR'));
    case 'enum':
      return scalar('VARCHAR');
    case 'geometry':
      return scalar('BLOB');
    case 'list':
      return { kind: 'list', element: storedType(type.element) };
    case 'union':
      return storedType(unionAsStruct(type.fields));
    default:
      return mapInner(type, storedType);
  }
}

/** The tag is kept apart because the chosen member can itself be NULL. */
export function unionAsStruct(members: Column[]): ColumnType {
  return {
    kind: 'struct',
    fields: [
      { name: 'tag', type: scalar('VARCHAR') },
      { name: 'members', type: { kind: 'struct', fields: members } },
    ],
  };
}

export function storedColumns(columns: readonly Column[]): Column[] {
  return columns.map(({ name, type }) => ({ name, type: storedType(type) }));
}
