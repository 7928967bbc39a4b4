import { identifier, literal } from '../../compute/sql.ts';
import { messageOf, TarnError } from '../../errors.ts';
import {
  type Column,
  type ColumnType,
  findColumn,
  mapInner,
  sameType,
  scalarName,
  typeSql,
} from './column-type.ts';
import { commonType, exactDigits, isFloat } from './common-type.ts';
import { storedType, unionAsStruct } from './stored-type.ts';

// SQL that changes a value's type and never the value: what does not fit raises an error naming the column.

type Leaf = (value: string, from: ColumnType, to: ColumnType) => string;

const REFUSAL = /Column ".*" holds .*, which .* cannot store exactly\./s;

/** From one column type to another, such as a wider one. */
export function convert(value: string, from: ColumnType, to: Column): string {
  return reshape(value, from, to.type, (leaf, source, target) => {
    if (source.kind === 'null') return cast(leaf, target);
    if (['list', 'struct', 'map'].includes(source.kind) && scalarName(target) === 'VARCHAR') {
      return cast(`to_json(${leaf})`, target);
    }
    if (exactDigits(source) && isFloat(target)) {
      // By way of text, because DuckDB's direct casts between DECIMAL and DOUBLE can be off in the last place.
      const near = `CAST(${leaf}::VARCHAR AS ${typeSql(target)})`;
      return checked(leaf, near, `TRY_CAST(${near}::VARCHAR AS ${typeSql(source)}) = ${leaf}`, target, to);
    }
    const changed = `TRY_CAST(${leaf} AS ${typeSql(target)})`;
    const common = commonType(source, target);
    const widens = common && sameType(common, target);
    const exact = widens ? `${changed} IS NOT NULL` : `TRY_CAST(${changed} AS ${typeSql(source)}) = ${leaf}`;
    return checked(leaf, changed, exact, target, to);
  });
}

/** From a column's type to the one in its Parquet files. */
export function encode(value: string, column: Column): string {
  return reshape(value, column.type, storedType(column.type), (leaf, source, target) => {
    if (source.kind === 'geometry') return `st_aswkb(${leaf})`;
    const stored = `TRY_CAST(${leaf} AS ${typeSql(target)})`;
    switch (scalarName(source)) {
      case 'HUGEINT':
      case 'UHUGEINT':
        return checked(leaf, stored, `${stored} IS NOT NULL`, target, column);
      // DuckDB prints some extreme values of these that it cannot read back.
      case 'INTERVAL':
      case 'TIMESTAMP_NS':
      case 'TIME WITH TIME ZONE':
      case 'JSON':
        return checked(leaf, stored, `TRY_CAST(${stored} AS ${typeSql(source)}) = ${leaf}`, target, column);
      default:
        return cast(leaf, target);
    }
  });
}

/** The reverse of `encode`. */
export function decode(value: string, { type }: Column): string {
  return reshape(value, storedType(type), type, (leaf, _, target) =>
    cast(target.kind === 'geometry' ? `st_geomfromwkb(${leaf})` : leaf, target),
  );
}

/** A failed conversion as a problem with the data; any other error as it is. */
export function explainRefusal(error: unknown): unknown {
  const [message] = (error instanceof TarnError && REFUSAL.exec(messageOf(error))) || [];
  const hint = 'Cast the column in the SELECT to a type that holds all its values, such as VARCHAR.';
  return message ? new TarnError('invalid', message, { hint, cause: error }) : error;
}

export function cast(value: string, type: ColumnType): string {
  return `CAST(${value} AS ${typeSql(type)})`;
}

function checked(value: string, result: string, exact: string, type: ColumnType, column: Column): string {
  const before = literal(`Column "${column.name}" holds `);
  const after = literal(`, which ${typeSql(type)} cannot store exactly.`);
  const refusal = `error(concat(${before}, left(${value}::VARCHAR, 80), ${after}))`;
  return `CASE WHEN ${value} IS NULL OR ${exact} THEN ${result} ELSE ${refusal} END`;
}

function reshape(value: string, from: ColumnType, to: ColumnType, leaf: Leaf): string {
  if (sameType(from, to)) return value;
  const source = withoutSizes(from);
  return cast(rebuild(cast(value, source), source, withoutSizes(to), leaf, 0), to);
}

/** DuckDB's CASE cannot return a fixed-size array, so arrays travel as lists. */
function withoutSizes(type: ColumnType): ColumnType {
  return mapInner(type.kind === 'list' ? { kind: 'list', element: type.element } : type, withoutSizes);
}

function rebuild(value: string, from: ColumnType, to: ColumnType, leaf: Leaf, depth: number): string {
  if (sameType(from, to)) return value;
  const inner = (part: string, source: ColumnType, target: ColumnType) =>
    rebuild(part, source, target, leaf, depth + 1);
  const item = `__tarn_item_${depth}`;
  const field = (struct: string, name: string) => `struct_extract(${struct}, ${literal(name)})`;
  const pack = (fields: Column[], part: (field: Column) => string) =>
    `struct_pack(${fields.map((each) => `${identifier(each.name)} := ${part(each)}`).join(', ')})`;

  if (from.kind === 'list' && to.kind === 'list') {
    return `list_transform(${value}, lambda ${item}: ${inner(item, from.element, to.element)})`;
  }
  if (from.kind === 'map' && to.kind === 'map') {
    const key = inner(field(item, 'key'), from.key, to.key);
    const entry = `{key: ${key}, value: ${inner(field(item, 'value'), from.value, to.value)}}`;
    return `map_from_entries(list_transform(map_entries(${value}), lambda ${item}: ${entry}))`;
  }
  if (from.kind === 'struct' && to.kind === 'struct') {
    const packed = pack(to.fields, ({ name, type }) => {
      const source = findColumn(from.fields, name);
      return source ? inner(field(value, source.name), source.type, type) : cast('NULL', type);
    });
    return `CASE WHEN ${value} IS NOT NULL THEN ${packed} END`;
  }
  if (from.kind === 'union' && to.kind === 'struct') {
    const members = pack(from.fields, ({ name }) => `union_extract(${value}, ${literal(name)})`);
    const struct = `CASE WHEN ${value} IS NOT NULL THEN {tag: union_tag(${value})::VARCHAR, members: ${members}} END`;
    return inner(struct, unionAsStruct(from.fields), to);
  }
  if (from.kind === 'struct' && to.kind === 'union') {
    const members = field(inner(value, from, unionAsStruct(to.fields)), 'members');
    const cases = to.fields.map(({ name }) => {
      const member = `union_value(${identifier(name)} := ${field(members, name)})`;
      return `WHEN ${literal(name)} THEN ${cast(member, to)}`;
    });
    return `CASE ${field(value, 'tag')} ${cases.join(' ')} END`;
  }
  return leaf(value, from, to);
}

/** The select list that gives rows with the columns `from` the columns `to`, matched by name. */
export function conform(from: readonly Column[], to: readonly Column[]): string[] {
  return to.map((column) => {
    const source = findColumn(from, column.name);
    const value = source ? convert(identifier(source.name), source.type, column) : 'NULL';
    // The cast also names the fields of a `row(...)`, and settles the type of a bare NULL.
    return `${cast(value, column.type)} AS ${identifier(column.name)}`;
  });
}
