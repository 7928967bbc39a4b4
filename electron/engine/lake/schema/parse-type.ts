import { type Column, type ColumnType, decimal, SCALAR_NAMES, scalar } from './column-type.ts';

const NAMES = SCALAR_NAMES.toSorted((a, b) => b.length - a.length).join('|');
const SCALAR = new RegExp(`(${NAMES})\\b`, 'y');
const STRING = /'((?:[^']|'')*)'/y;
/** A name is followed by a type, which tells it from the first word of an unnamed field's type. */
const FIELD_NAME = /(?:"((?:[^"]|"")*)"|([^\s"(),]+)) (?!WITH TIME ZONE)/y;

class UnknownType extends Error {}

/**
 * Reads a type as DuckDB's `typeof` prints it; `undefined` if the lake has no mapping for it. The driver's type
 * objects will not do: they show a bare NULL as INTEGER, and have no place for a geometry's coordinate system.
 */
export function parseType(text: string): ColumnType | undefined {
  let position = 0;

  function accept(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    if (match) position = pattern.lastIndex;
    return match;
  }

  function expect(pattern: RegExp): string {
    const match = accept(pattern);
    if (!match) throw new UnknownType();
    return match[1] ?? '';
  }

  function items<T>(item: (index: number) => T): T[] {
    const found = [item(0)];
    while (accept(/, ?/y)) found.push(item(found.length));
    expect(/\)/y);
    return found;
  }

  function string(): string {
    return expect(STRING).replaceAll("''", "'");
  }

  function field(index: number): Column {
    const [, quoted, bare] = accept(FIELD_NAME) ?? [];
    return { name: quoted?.replaceAll('""', '"') || bare || `field_${index + 1}`, type: type() };
  }

  function element(): ColumnType {
    if (accept(/"NULL"/y)) return { kind: 'null' };
    if (accept(/STRUCT\(/y)) return { kind: 'struct', fields: items(field) };
    if (accept(/UNION\(/y)) return { kind: 'union', fields: items(field) };
    if (accept(/ENUM\(/y)) return { kind: 'enum', values: items(string) };
    if (accept(/GEOMETRY\(/y)) return { kind: 'geometry', crs: items(string)[0] };
    if (accept(/GEOMETRY/y)) return { kind: 'geometry' };
    if (accept(/DECIMAL\(/y)) return decimal(Number(expect(/(\d+),/y)), Number(expect(/(\d+)\)/y)));
    if (accept(/MAP\(/y)) {
      const [key, value] = items(type);
      if (key && value) return { kind: 'map', key, value };
      throw new UnknownType();
    }
    const name = expect(SCALAR);
    accept(/ COLLATE [\w.]+/y);
    return scalar(name as (typeof SCALAR_NAMES)[number]);
  }

  function type(): ColumnType {
    let found = element();
    for (let suffix; (suffix = accept(/\[(\d*)\]/y));) {
      found = { kind: 'list', element: found, ...(suffix[1] && { size: Number(suffix[1]) }) };
    }
    return found;
  }

  try {
    const found = type();
    return position === text.length ? found : undefined;
  } catch (error) {
    if (error instanceof UnknownType) return undefined;
    throw error;
  }
}
