import { exactPath, identifier, literal, literalList } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import { type ColumnType, typeSql } from '../schema/column-type.ts';
import type { DeltaField, DeltaType } from '../schema/delta-schema.ts';
import type { TableFolder } from '../table-folder.ts';

/** The name that a field has in a data file. */
export type Naming = (field: DeltaField) => string;

export const physicalName: Naming = ({ name, metadata }) => {
  const physical = metadata?.['delta.columnMapping.physicalName'];
  if (typeof physical === 'string') return physical;
  throw new TarnError('invalid', `The table maps its columns, but "${name}" has no physical name.`);
};

/** For each file, the naming that its Parquet field ids give. Files that agree share one. */
export async function namingsById(folder: TableFolder, localPaths: string[]): Promise<Naming[]> {
  const rows = await folder.database.withSession((session) =>
    session.rows<{ file: string; names: string }>(
      `SELECT file_name AS file, json_group_object(field_id, name)::VARCHAR AS names
       FROM parquet_schema(${literalList(localPaths.map(exactPath))}) WHERE field_id IS NOT NULL GROUP BY ALL`,
    ),
  );
  const byFile = new Map(rows.map(({ file, names }) => [file, names]));
  const shared = new Map<string, Naming>();
  return localPaths.map((path) => {
    const json = byFile.get(path);
    if (!json)
      throw new TarnError('invalid', `${folder.name} maps its columns by id, but ${path} has no ids.`);
    const names = JSON.parse(json) as Record<string, string>;
    const naming: Naming =
      shared.get(json) ??
      (({ metadata }) => {
        const id = String(metadata?.['delta.columnMapping.id']);
        return names[id] ?? `__tarn_absent_${id}`;
      });
    shared.set(json, naming);
    return naming;
  });
}

/** A value's type in the file, and SQL that gives the fields within it their names in the table. */
export function mapNested(
  delta: DeltaType,
  type: ColumnType,
  naming: Naming,
): { stored: ColumnType; rename: (value: string) => string } {
  const unchanged = { stored: type, rename: (value: string) => value };
  if (typeof delta === 'string') return unchanged;
  if (delta.type === 'array' && type.kind === 'list') {
    const element = mapNested(delta.elementType, type.element, naming);
    return {
      stored: { ...type, element: element.stored },
      rename: (value) => `list_transform(${value}, lambda item: ${element.rename('item')})`,
    };
  }
  if (delta.type === 'map' && type.kind === 'map') {
    const key = mapNested(delta.keyType, type.key, naming);
    const item = mapNested(delta.valueType, type.value, naming);
    const entry = `{'key': ${key.rename("entry['key']")}, 'value': ${item.rename("entry['value']")}}`;
    return {
      stored: { kind: 'map', key: key.stored, value: item.stored },
      rename: (value) => `map_from_entries(list_transform(map_entries(${value}), lambda entry: ${entry}))`,
    };
  }
  if (delta.type !== 'struct' || type.kind !== 'struct') return unchanged;
  const fields = delta.fields.map((field, index) => ({
    name: field.name,
    physical: naming(field),
    ...mapNested(field.type, type.fields[index]?.type ?? type, naming),
  }));
  return {
    stored: {
      kind: 'struct',
      fields: fields.map(({ physical, stored }) => ({ name: physical, type: stored })),
    },
    rename: (value) => {
      const members = fields.map(
        ({ name, physical, rename }) => `${identifier(name)} := ${rename(`${value}[${literal(physical)}]`)}`,
      );
      return `CASE WHEN ${value} IS NOT NULL THEN struct_pack(${members.join(', ')})::${typeSql(type)} END`;
    },
  };
}
