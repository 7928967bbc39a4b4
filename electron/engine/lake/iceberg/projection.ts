import { identifier, literal } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import type { Shape } from './file-shape.ts';
import { decimalOf, type Field, type IcebergType, type MappedField } from './schema.ts';

type Mapping = readonly MappedField[] | null | undefined;

interface Source {
  shapes: readonly Shape[];
  mapping: Mapping;
  /** The SQL for the file's column at an index. */
  column: (index: number) => string;
  /** The SQL for a field that the file lacks. */
  absent: (field: Field) => string;
}

/** The SQL that finds a field among a file's columns: by id, and by the name mapping where they have none. */
export function project(field: Field, { shapes, mapping, column, absent }: Source): string {
  const mapped = mapping?.find((each) => each['field-id'] === field.id);
  const index = shapes.findIndex(({ id, name }) =>
    id === undefined ? mapped?.names.includes(name) : id === field.id,
  );
  const found = shapes[index];
  if (!found) return absent(field);

  function convert(sql: string, type: IcebergType, shape: Shape | undefined, names: Mapping): string {
    const isNested = shape !== undefined && shape.children.length > 0;
    if (!shape || (typeof type === 'string' ? isNested : type.type !== shape.type)) {
      throw new TarnError(
        'invalid',
        `A data file of the Iceberg table holds "${field.name}" as another type.`,
      );
    }
    if (typeof type === 'string') return type === 'string' && shape.type === 'BLOB' ? `decode(${sql})` : sql;
    const [first, second] = shape.children;
    const within = (name: string) => names?.find((each) => each.names.includes(name))?.fields;
    switch (type.type) {
      case 'list':
        return `list_transform(${sql}, lambda item: ${convert('item', type.element, first, within('element'))})`;
      case 'map': {
        const key = convert("item['key']", type.key, first, within('key'));
        const value = convert("item['value']", type.value, second, within('value'));
        return `map_from_entries(list_transform(map_entries(${sql}), lambda item: {key: ${key}, value: ${value}}))`;
      }
      case 'struct': {
        const member = (at: number) => `struct_extract_at(${sql}, ${at + 1})`;
        const source = { shapes: shape.children, mapping: names, column: member, absent };
        const members = type.fields.map((each) => `${identifier(each.name)} := ${project(each, source)}`);
        return `CASE WHEN ${sql} IS NOT NULL THEN struct_pack(${members.join(', ')}) END`;
      }
    }
  }
  return convert(column(index), field.type, found, mapped?.fields);
}

/** A partition value from a manifest as SQL, which a cast to its column's type makes exact. */
export function constantSql(value: unknown, type: IcebergType): string {
  if (Buffer.isBuffer(value)) {
    const hex = value.toString('hex');
    const digits = typeof type === 'string' ? decimalOf(type) : undefined;
    if (digits) return literal(`${BigInt.asIntN(value.length * 8, BigInt(`0x${hex}`))}e-${digits.scale}`);
    return type === 'uuid' ? literal(hex) : `unhex(${literal(hex)})`;
  }
  if (typeof value === 'string' || typeof value === 'boolean') return literal(value);
  if (typeof value !== 'number' && typeof value !== 'bigint') return 'NULL';
  if (type === 'date') return `DATE '1970-01-01' + ${literal(value)}`;
  if (type === 'time') return `make_timestamp(${literal(value)})::TIME`;
  if (type === 'timestamp' || type === 'timestamptz') return `make_timestamp(${literal(value)})`;
  return literal(String(value));
}
