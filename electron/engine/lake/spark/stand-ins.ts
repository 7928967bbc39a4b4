import { sparkLiteral } from '../../compute/spark/sql.ts';
import { type Column, type ColumnType, findColumn, sameType, scalarName } from '../schema/column-type.ts';
import { storedType } from '../schema/stored-type.ts';

// Spark writes a type that only DuckDB has in its stored form. DuckDB will cast that back, so it must be fit to.

const UUID = '\\A[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\\z';
const TIME = '\\A([01][0-9]|2[0-3])(:[0-5][0-9]){2}([.][0-9]{0,5}[1-9])?\\z';

/** The condition that a stored `value` is a value of `type`. Undefined for the types that Spark cannot judge. */
export function standsFor(value: string, type: ColumnType): string | undefined {
  if (type.kind === 'enum') return `${value} IN (${type.values.map(sparkLiteral).join(', ')})`;
  const unsigned = (bits: bigint) => `${value} BETWEEN 0 AND ${2n ** bits - 1n}`;
  switch (scalarName(type)) {
    case 'HUGEINT':
    case 'TIMESTAMP_NS':
      return 'true';
    case 'UHUGEINT':
      return `${value} >= 0`;
    case 'UTINYINT':
      return unsigned(8n);
    case 'USMALLINT':
      return unsigned(16n);
    case 'UINTEGER':
      return unsigned(32n);
    case 'UBIGINT':
      return unsigned(64n);
    case 'TIMESTAMP_S':
      return `extract(SECOND FROM ${value}) % 1 = 0`;
    case 'TIMESTAMP_MS':
      return `extract(SECOND FROM ${value}) % 0.001 = 0`;
    case 'UUID':
      return `${value} RLIKE ${sparkLiteral(UUID)}`;
    case 'TIME':
      return `${value} RLIKE ${sparkLiteral(TIME)}`;
    case 'JSON':
      return `try_parse_json(${value}) IS NOT NULL`;
    default:
      return sameType(type, storedType(type)) ? 'true' : undefined;
  }
}

/** A table keeps its types when Spark continues it, as long as each value can be checked on its way in. */
export function recognize(incoming: readonly Column[], table: readonly Column[]): Column[] {
  return incoming.map((column) => {
    const own = findColumn(table, column.name)?.type;
    return own && isCheckable(own) && sameType(storedType(own), column.type)
      ? { ...column, type: own }
      : column;
  });
}

function isCheckable(type: ColumnType): boolean {
  if (type.kind === 'list') return type.size === undefined && isCheckable(type.element);
  if (type.kind === 'map') return isCheckable(type.key) && isCheckable(type.value);
  if (type.kind === 'struct') return type.fields.every((field) => isCheckable(field.type));
  // Spark can widen a timestamp to nanoseconds, but cannot tell whether a text is one.
  return type.kind !== 'null' && scalarName(type) !== 'TIMESTAMP_NS' && standsFor('NULL', type) !== undefined;
}
