import { type DuckDBType, DuckDBTypeId } from '@duckdb/node-api';
import type { ResultColumn, Session } from '../../compute/session.ts';
import { identifier, literal, subquery } from '../../compute/sql.ts';
import { type LoadDialect, loadDialect } from '../load-dialect.ts';
import type { Target } from '../source.ts';
import type { Fields } from './columns.ts';
import { EMPTY, type Field, findField, settle, type Shape, sqlType, TEXT, widenFields } from './shape.ts';

type TypedCell = ResultColumn & { sql: string };

const INTEGERS: Partial<Record<DuckDBTypeId, { type: string; digits: number }>> = {
  [DuckDBTypeId.TINYINT]: { type: 'TINYINT', digits: 3 },
  [DuckDBTypeId.UTINYINT]: { type: 'SMALLINT', digits: 5 },
  [DuckDBTypeId.SMALLINT]: { type: 'SMALLINT', digits: 5 },
  [DuckDBTypeId.USMALLINT]: { type: 'INTEGER', digits: 10 },
  [DuckDBTypeId.INTEGER]: { type: 'INTEGER', digits: 10 },
  [DuckDBTypeId.UINTEGER]: { type: 'BIGINT', digits: 19 },
  [DuckDBTypeId.BIGINT]: { type: 'BIGINT', digits: 19 },
};

/** A table's columns. Its rows are read only where `incoming` would widen integers, or give a type to text. */
export async function storedFields(
  dialect: LoadDialect,
  table: Target,
  incoming: readonly Field[],
): Promise<Field[]> {
  const arriving = widenFields(incoming);
  const assumed: Field[] = [];
  for (const { name, type } of table.columns) {
    const shape = shapeOf(type, true);
    const wantsType =
      shape.kind === 'text' && sqlType(settle(findField(arriving, name)?.shape ?? EMPTY)) !== 'VARCHAR';
    assumed.push({ name, shape: wantsType && (await isAllNull(dialect, table, name)) ? EMPTY : shape });
  }
  const widened = widenFields([...assumed, ...incoming]);
  const atRisk = table.columns.filter(({ name, type }) => {
    const next = findField(widened, name)?.shape ?? EMPTY;
    return String(type).includes('BIGINT') && sqlType(next) !== sqlType(shapeOf(type, true));
  });
  if (atRisk.length === 0) return assumed;
  const cells = atRisk.map((column) => ({ ...column, sql: identifier(column.name) }));
  const fields = await measuredFields(dialect, await table.scan(), cells);
  return assumed.map((field) => findField(fields, field.name) ?? field);
}

/** A column that has had no value yet is text only for want of a type. */
async function isAllNull(dialect: LoadDialect, table: Target, name: string): Promise<boolean> {
  const first = `SELECT 1 AS one FROM ${subquery(await table.scan())} WHERE ${identifier(name)} IS NOT NULL LIMIT 1`;
  return (await dialect.rows(first)).length === 0;
}

/** The fields of staged columns that have types already. */
export async function typedFields(
  session: Session,
  rows: string,
  cells: readonly TypedCell[],
): Promise<Fields> {
  const fields = await measuredFields(loadDialect({ session }), rows, cells);
  return {
    fields,
    convert: (targets) => ({
      rows,
      values: fields.map(({ sql, shape }, at) => convert(sql, shape, targets[at] ?? shape)),
    }),
  };
}

/** Each column's shape, which for integers includes whether a double holds them all. */
export async function measuredFields(dialect: LoadDialect, rows: string, cells: readonly TypedCell[]) {
  const checks = cells.flatMap(({ sql, type }, at) =>
    String(type).includes('BIGINT') ? `bool_or(${hasLongInteger(dialect, sql, type)}) AS long_${at}` : [],
  );
  const [row] =
    checks.length > 0
      ? await dialect.rows<Record<string, boolean | null>>(
          `SELECT ${checks.join(', ')} FROM ${subquery(rows)}`,
        )
      : [];
  return cells.map(({ name, type, sql }, at) => ({ name, sql, shape: shapeOf(type, !row?.[`long_${at}`]) }));
}

function hasLongInteger(dialect: LoadDialect, value: string, type: DuckDBType): string {
  return type.typeId === DuckDBTypeId.BIGINT
    ? `${value} NOT BETWEEN -${2 ** 53} AND ${2 ** 53}`
    : dialect.contains(`${value}::STRING`, String.raw`[^\d.]\d{16}`);
}

export function shapeOf(type: DuckDBType, fitsDouble: boolean): Shape {
  const integer = INTEGERS[type.typeId];
  if (integer) return { kind: 'integer', ...integer, fitsDouble };
  switch (type.typeId) {
    case DuckDBTypeId.VARCHAR:
      return TEXT;
    case DuckDBTypeId.FLOAT:
      return { kind: 'float' };
    case DuckDBTypeId.DOUBLE:
      return { kind: 'double' };
    case DuckDBTypeId.UBIGINT:
      return { kind: 'decimal', digits: 20, scale: 0 };
    case DuckDBTypeId.DECIMAL:
      return { kind: 'decimal', digits: type.width - type.scale, scale: type.scale };
    case DuckDBTypeId.LIST:
      return { kind: 'list', element: shapeOf(type.valueType, fitsDouble) };
    case DuckDBTypeId.STRUCT:
      return {
        kind: 'struct',
        fields: type.entryNames.map((name) => ({
          name,
          shape: shapeOf(type.typeForEntry(name), fitsDouble),
        })),
      };
    default:
      return { kind: 'other', type: String(type) };
  }
}

function convert(value: string, from: Shape, to: Shape, depth = 0): string {
  if (from.kind === 'empty') return `NULL::${sqlType(to)}`;
  if (sqlType(from) === sqlType(to)) return `${value}::${sqlType(to)}`;
  if (from.kind === 'list' && to.kind === 'list') {
    const item = `item_${depth}`;
    return `list_transform(${value}, lambda ${item}: ${convert(item, from.element, to.element, depth + 1)})`;
  }
  if (from.kind === 'struct' && to.kind === 'struct') {
    const entries = to.fields.map(({ name, shape }) => {
      const own = findField(from.fields, name) ?? { name, shape: EMPTY };
      return `${identifier(name)} := ${convert(`${value}[${literal(own.name)}]`, own.shape, shape, depth)}`;
    });
    return `CASE WHEN ${value} IS NOT NULL THEN struct_pack(${entries.join(', ')}) END`;
  }
  const isNested = from.kind === 'list' || from.kind === 'struct';
  return `${isNested ? `to_json(${value})` : value}::${sqlType(to)}`;
}
