import { isDeepStrictEqual } from 'node:util';
import { TarnError } from '../../errors.ts';
import { partitionColumns } from '../partitions.ts';
import { type Column, type ColumnType, sameType, typeSql } from '../schema/column-type.ts';
import { storedType } from '../schema/stored-type.ts';
import type { Layout } from '../snapshot.ts';
import { FIRST_PARTITION_ID } from './avro.ts';
import type { PartitionSpec, TableMetadata } from './metadata.ts';
import { type Field, ICEBERG_NAMES, type IcebergType, type MappedField } from './schema.ts';

/** A Delta table's columns and partitioning in Iceberg's terms. */
export interface PublishedLayout {
  schema: { type: 'struct'; 'schema-id': number; fields: Field[] };
  spec: PartitionSpec;
  lastColumnId: number;
  lastPartitionId: number;
}

/** A column keeps the id that it had in `previous` while it keeps its name and type. No id is used twice. */
export function publishedLayout(layout: Layout, previous: TableMetadata | undefined): PublishedLayout {
  let lastColumnId = previous?.lastColumnId ?? 0;

  function toFields(columns: readonly Column[], earlier: readonly Field[] = []): Field[] {
    return columns.map(({ name, type }) => {
      const before = earlier.find((field) => field.name === name && isAlike(type, field.type));
      return { id: before?.id ?? ++lastColumnId, name, required: false, type: toType(type, before?.type) };
    });
  }

  function toType(type: ColumnType, earlier: IcebergType | undefined): IcebergType {
    const before = typeof earlier === 'object' ? earlier : undefined;
    if (type.kind === 'struct') {
      return {
        type: 'struct',
        fields: toFields(type.fields, before?.type === 'struct' ? before.fields : []),
      };
    }
    if (type.kind === 'list') {
      const list = before?.type === 'list' ? before : undefined;
      const id = list?.['element-id'] ?? ++lastColumnId;
      return {
        type: 'list',
        'element-id': id,
        'element-required': false,
        element: toType(type.element, list?.element),
      };
    }
    if (type.kind !== 'map') return primitiveName(type);
    const map = before?.type === 'map' ? before : undefined;
    return {
      type: 'map',
      'key-id': map?.['key-id'] ?? ++lastColumnId,
      key: toType(type.key, map?.key),
      'value-id': map?.['value-id'] ?? ++lastColumnId,
      'value-required': false,
      value: toType(type.value, map?.value),
    };
  }

  const stored = layout.schema.map(({ name, type }) => ({ name, type: storedType(type) }));
  const fields = toFields(stored, previous?.schema.fields).map((field, index) => {
    const type = layout.schema[index]?.type;
    return !type || sameType(type, storedType(type)) ? field : { ...field, doc: `${typeSql(type)} in Tarn` };
  });

  const [earlierSpec] = previous?.specs ?? [];
  let lastPartitionId = previous?.lastPartitionId ?? FIRST_PARTITION_ID - 1;
  const partitions = partitionColumns(layout)
    .flatMap(({ name }) => fields.filter((field) => field.name === name))
    .map(({ id, name }) => ({
      name,
      transform: 'identity',
      'source-id': id,
      'field-id':
        earlierSpec?.fields.find((each) => each['source-id'] === id)?.['field-id'] ?? ++lastPartitionId,
    }));

  const schemaId =
    (previous?.schema['schema-id'] ?? -1) + (isDeepStrictEqual(fields, previous?.schema.fields) ? 0 : 1);
  const specId =
    (earlierSpec?.['spec-id'] ?? -1) + (isDeepStrictEqual(partitions, earlierSpec?.fields) ? 0 : 1);
  return {
    schema: { type: 'struct', 'schema-id': schemaId, fields },
    spec: { 'spec-id': specId, fields: partitions },
    lastColumnId,
    lastPartitionId,
  };
}

/** Whether a field can go on as this type. A struct can, whatever its fields. */
function isAlike(type: ColumnType, earlier: IcebergType): boolean {
  if (type.kind !== 'struct' && type.kind !== 'list' && type.kind !== 'map')
    return primitiveName(type) === earlier;
  if (typeof earlier === 'string') return false;
  if (type.kind === 'list') return earlier.type === 'list' && isAlike(type.element, earlier.element);
  if (type.kind !== 'map') return earlier.type === 'struct';
  return earlier.type === 'map' && isAlike(type.key, earlier.key) && isAlike(type.value, earlier.value);
}

function primitiveName(type: ColumnType): string {
  if (type.kind === 'decimal') return `decimal(${type.precision}, ${type.scale})`;
  // Parquet holds the small integers in 32 bits anyway.
  const name =
    type.kind === 'scalar' &&
    (['TINYINT', 'SMALLINT'].includes(type.name) ? 'int' : ICEBERG_NAMES[type.name]);
  if (name) return name;
  throw new TarnError('unsupported', `Iceberg has no type for ${typeSql(type)}.`);
}

/** Tarn's files have no field ids. Every live file has the current names, as a Delta reader needs them too. */
export function nameMapping(fields: readonly Pick<Field, 'id' | 'name' | 'type'>[]): MappedField[] {
  return fields.map(({ id, name, type }) => ({
    'field-id': id,
    names: [name],
    fields: typeof type === 'string' ? undefined : nameMapping(innerFields(type)),
  }));
}

function innerFields(type: Exclude<IcebergType, string>): Pick<Field, 'id' | 'name' | 'type'>[] {
  if (type.type === 'struct') return type.fields;
  if (type.type === 'list') return [{ id: type['element-id'], name: 'element', type: type.element }];
  return [
    { id: type['key-id'], name: 'key', type: type.key },
    { id: type['value-id'], name: 'value', type: type.value },
  ];
}
