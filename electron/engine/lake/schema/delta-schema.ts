import { TarnError } from '../../errors.ts';
import {
  type Column,
  type ColumnType,
  decimal,
  findColumn,
  sameType,
  SCALAR_NAMES,
  scalar,
  typeSql,
  typeText,
} from './column-type.ts';
import { parseType } from './parse-type.ts';
import { DELTA_NAMES, storedType } from './stored-type.ts';

export type DeltaType =
  | string
  | { type: 'struct'; fields: DeltaField[] }
  | { type: 'array'; elementType: DeltaType; containsNull: boolean }
  | { type: 'map'; keyType: DeltaType; valueType: DeltaType; valueContainsNull: boolean };

export interface DeltaField {
  name: string;
  type: DeltaType;
  nullable: boolean;
  metadata?: Record<string, unknown>;
}

/** The field metadata that holds a column's DuckDB type where Delta's differs. */
const TYPE_KEY = 'tarn.type';

export function topFields(schemaString: string): DeltaField[] {
  return (JSON.parse(schemaString) as { fields: DeltaField[] }).fields;
}

export function readSchema(schemaString: string): Column[] {
  return topFields(schemaString).map(({ name, type, metadata }) => {
    const stored = fromDelta(type, name);
    const text = metadata?.[TYPE_KEY];
    const original = typeof text === 'string' ? parseType(text) : undefined;
    // Another engine may have changed the column's type and left the note behind.
    return { name, type: original && sameType(storedType(original), stored) ? original : stored };
  });
}

/** Column comments and other notes in the `previous` schema carry over. */
export function writeSchema(columns: readonly Column[], previous?: string): string {
  const earlier = previous ? topFields(previous) : [];
  const fields = columns.map(({ name, type }): DeltaField => {
    const stored = storedType(type);
    const note = sameType(stored, type) ? undefined : typeText(type);
    const metadata = { ...findColumn(earlier, name)?.metadata, [TYPE_KEY]: note };
    return { name, type: toDelta(stored), nullable: true, metadata };
  });
  return JSON.stringify({ type: 'struct', fields });
}

/** Every field at any depth. Elements, keys and values count as fields, which table features apply to alike. */
export function allFields(schemaString: string): DeltaField[] {
  const within = (field: DeltaField): DeltaField[] => [field, ...innerFields(field).flatMap(within)];
  return topFields(schemaString).flatMap(within);
}

function innerFields({ name, type }: DeltaField): DeltaField[] {
  if (typeof type === 'string') return [];
  if (type.type === 'struct') return type.fields;
  if (type.type === 'array') return [{ name, type: type.elementType, nullable: type.containsNull }];
  return [
    { name, type: type.keyType, nullable: true },
    { name, type: type.valueType, nullable: type.valueContainsNull },
  ];
}

function toDelta(stored: ColumnType): DeltaType {
  switch (stored.kind) {
    case 'list':
      return { type: 'array', elementType: toDelta(stored.element), containsNull: true };
    case 'map':
      return {
        type: 'map',
        keyType: toDelta(stored.key),
        valueType: toDelta(stored.value),
        valueContainsNull: true,
      };
    case 'struct':
      return {
        type: 'struct',
        fields: stored.fields.map(({ name, type }) => ({
          name,
          type: toDelta(type),
          nullable: true,
          metadata: {},
        })),
      };
    default:
      return (stored.kind === 'scalar' && DELTA_NAMES[stored.name]) || typeSql(stored).toLowerCase();
  }
}

function fromDelta(delta: DeltaType, column: string): ColumnType {
  const inner = (type: DeltaType) => fromDelta(type, column);
  if (typeof delta === 'string') {
    const name = SCALAR_NAMES.find((candidate) => DELTA_NAMES[candidate] === delta);
    if (name) return scalar(name);
    const digits = /^decimal\((\d+), ?(\d+)\)$/.exec(delta);
    if (digits) return decimal(Number(digits[1]), Number(digits[2]));
  } else if (delta.type === 'array') {
    return { kind: 'list', element: inner(delta.elementType) };
  } else if (delta.type === 'map') {
    return { kind: 'map', key: inner(delta.keyType), value: inner(delta.valueType) };
  } else if (delta.type === 'struct') {
    return { kind: 'struct', fields: delta.fields.map(({ name, type }) => ({ name, type: inner(type) })) };
  }
  const message = `Column "${column}" has the Delta type ${JSON.stringify(delta)}, which Tarn cannot read.`;
  throw new TarnError('unsupported', message);
}
