import { z } from 'zod';
import { TarnError } from '../../errors.ts';
import { type ColumnType, decimal, scalar, SCALAR_NAMES, type ScalarName } from '../schema/column-type.ts';

export interface Field {
  id: number;
  name: string;
  required: boolean;
  type: IcebergType;
  doc?: string | null;
  'initial-default'?: unknown;
}

export type IcebergType =
  | string
  | { type: 'struct'; fields: Field[] }
  | { type: 'list'; 'element-id': number; 'element-required': boolean; element: IcebergType }
  | {
      type: 'map';
      'key-id': number;
      key: IcebergType;
      'value-id': number;
      'value-required': boolean;
      value: IcebergType;
    };

const typeSchema: z.ZodType<IcebergType> = z.lazy(() =>
  z.union([
    z.string(),
    z.object({ type: z.literal('struct'), fields: fieldsSchema }),
    z.object({
      type: z.literal('list'),
      'element-id': z.int(),
      'element-required': z.boolean(),
      element: typeSchema,
    }),
    z.object({
      type: z.literal('map'),
      'key-id': z.int(),
      key: typeSchema,
      'value-id': z.int(),
      'value-required': z.boolean(),
      value: typeSchema,
    }),
  ]),
);

export const fieldsSchema: z.ZodType<Field[]> = z.array(
  z.object({
    id: z.int(),
    name: z.string(),
    required: z.boolean(),
    type: typeSchema,
    doc: z.string().nullish(),
    'initial-default': z.unknown().optional(),
  }),
);

/** Gives field ids to the columns of files that have none. */
export interface MappedField {
  names: string[];
  'field-id'?: number | null;
  fields?: MappedField[] | null;
}

export const NAME_MAPPING = 'schema.name-mapping.default';

export const mappingSchema: z.ZodType<MappedField[]> = z.lazy(() =>
  z.array(
    z.object({ names: z.array(z.string()), 'field-id': z.int().nullish(), fields: mappingSchema.nullish() }),
  ),
);

/** The DuckDB types that Iceberg has too, with Iceberg's names for them. */
export const ICEBERG_NAMES: Partial<Record<ScalarName, string>> = {
  BOOLEAN: 'boolean',
  INTEGER: 'int',
  BIGINT: 'long',
  FLOAT: 'float',
  DOUBLE: 'double',
  DATE: 'date',
  TIME: 'time',
  TIMESTAMP: 'timestamp',
  'TIMESTAMP WITH TIME ZONE': 'timestamptz',
  VARCHAR: 'string',
  UUID: 'uuid',
  BLOB: 'binary',
};

export function decimalOf(type: string): { precision: number; scale: number } | undefined {
  const digits = /^decimal\(\s*(\d+),\s*(\d+)\s*\)$/.exec(type);
  return digits ? { precision: Number(digits[1]), scale: Number(digits[2]) } : undefined;
}

export function duckdbType(type: IcebergType, column: string): ColumnType {
  if (typeof type === 'string') {
    const name = type.startsWith('fixed[')
      ? 'BLOB'
      : SCALAR_NAMES.find((each) => ICEBERG_NAMES[each] === type);
    if (name) return scalar(name);
    const digits = decimalOf(type);
    if (digits) return decimal(digits.precision, digits.scale);
    throw new TarnError(
      'unsupported',
      `Column "${column}" has the Iceberg type ${type}, which Tarn cannot read.`,
    );
  }
  const inner = (each: IcebergType) => duckdbType(each, column);
  switch (type.type) {
    case 'list':
      return { kind: 'list', element: inner(type.element) };
    case 'map':
      return { kind: 'map', key: inner(type.key), value: inner(type.value) };
    case 'struct':
      return { kind: 'struct', fields: type.fields.map(({ name, type }) => ({ name, type: inner(type) })) };
  }
}
