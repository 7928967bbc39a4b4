import { DUCKDB_SQL } from '../load-dialect.ts';
import type { Ambiguity } from '../readers/part.ts';
import { fold, uniqueNames } from './names.ts';
import { type Field, findField, settle, type Shape, sqlType, widenFields } from './shape.ts';

/** Something to tell about a value, in the record at `ordinal` of the file with that index. */
export interface Remark {
  file: number;
  ordinal: number;
  field: string;
  message: string;
  hint: string;
  ambiguity?: Pick<Ambiguity, 'option' | 'choices'>;
  /** With an ambiguity: the field's shape in the files that leave no doubt. */
  others?: Shape;
}

/** The fields of some staged rows. */
export interface Fields {
  fields: Field[];
  remarks?: Remark[];
  /** About fields that hold only words such as N/A. They apply if the table or another part gives the field a type. */
  ifTyped?: Remark[];
  /** The decimal marks and date orders that values were read with. */
  readings?: { file: number; field: string; reading: string }[];
  /** Given the shapes that the fields were widened to, SQL for each one's value and the rows to take it from. */
  convert(shapes: Shape[]): { rows: string; values: string[] };
}

export interface Projection {
  rows: string;
  columns: { name: string; sql: string }[];
}

/**
 * The same columns for each of the parts, in types that hold the values of them all and of the table.
 * Left to a UNION, DuckDB would round long integers to doubles and turn booleans into numbers.
 */
export function agreeColumns(
  parts: readonly Fields[],
  table: readonly Field[],
  reserved: readonly string[],
  declared: readonly Field[] = [],
  dialect = DUCKDB_SQL,
): Projection[] {
  const found = parts.map((part) => {
    const names = uniqueNames(
      part.fields.map(({ name }) => name),
      reserved,
    );
    return {
      ...part,
      fields: part.fields.map(({ name, shape }, at) => ({ name: names[at] ?? name, shape })),
    };
  });
  const incoming = [...declared, ...found.flatMap(({ fields }) => fields)];
  const names = new Set(incoming.map(({ name }) => fold(name)));
  const stored = table.filter(({ name }) => names.has(fold(name)));
  const columns = widenFields([...stored, ...incoming]).map(({ name, shape }) => ({
    name,
    shape: settle(shape),
  }));

  return found.map((part) => {
    const { rows, values } = part.convert(
      part.fields.map(({ name, shape }) => findField(columns, name)?.shape ?? shape),
    );
    const byName = new Map(part.fields.map(({ name }, at) => [fold(name), values[at]]));
    return {
      rows,
      columns: columns.map(({ name, shape }) => ({
        name,
        sql: byName.get(fold(name)) ?? `NULL::${dialect.type(sqlType(shape))}`,
      })),
    };
  });
}
