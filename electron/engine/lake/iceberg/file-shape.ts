import type { Session } from '../../compute/session.ts';
import { exactPath, literal } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';

/** A column of a Parquet file. The children of a list are its element, and of a map its key and value. */
export interface Shape {
  name: string;
  id: number | undefined;
  /** `struct`, `list`, `map` or a DuckDB type. */
  type: string;
  children: Shape[];
}

interface SchemaRow {
  name: string;
  field_id: string | null;
  num_children: string | null;
  repetition_type: string | null;
  converted_type: string | null;
  duckdb_type: string | null;
}

interface Group extends SchemaRow {
  inner: Group[];
}

const FILES_PER_QUERY = 100;

/** The columns of each file, in the order of `localPaths`. */
export async function readShapes(session: Session, localPaths: readonly string[]): Promise<Shape[][]> {
  const shapes: Shape[][] = [];
  for (let start = 0; start < localPaths.length; start += FILES_PER_QUERY) {
    const selects = localPaths
      .slice(start, start + FILES_PER_QUERY)
      .map((path, file) => `SELECT ${file} AS file, * FROM parquet_schema(${literal(exactPath(path))})`);
    const rows = await session.rows<SchemaRow>(
      `SELECT name, field_id, num_children, repetition_type, converted_type, duckdb_type
       FROM (${selects.join(' UNION ALL ')}) ORDER BY file DESC, column_id DESC`,
    );
    while (rows.length > 0) shapes.push(takeGroup(rows).inner.map(fieldShape));
  }
  return shapes;
}

/** Parquet lists its tree depth first. `rows` is that list backwards. */
function takeGroup(rows: SchemaRow[]): Group {
  const row = rows.pop();
  if (!row) throw new TarnError('invalid', 'The schema of a Parquet file is cut short.');
  return { ...row, inner: Array.from({ length: Number(row.num_children) }, () => takeGroup(rows)) };
}

function fieldShape(group: Group): Shape {
  const shape = shapeOf(group);
  return group.repetition_type === 'REPEATED' ? { ...shape, type: 'list', children: [shape] } : shape;
}

function shapeOf({ name, field_id, converted_type, duckdb_type, inner }: Group): Shape {
  const named = { name, id: field_id === null ? undefined : Number(field_id) };
  const [repeated] = inner;
  if (!repeated) return { ...named, type: duckdb_type ?? '', children: [] };
  if (converted_type?.startsWith('MAP'))
    return { ...named, type: 'map', children: repeated.inner.map(fieldShape) };
  if (converted_type !== 'LIST') return { ...named, type: 'struct', children: inner.map(fieldShape) };
  // Older writers repeat the element itself, with no group round it.
  const isElement = repeated.inner.length !== 1 || ['array', `${name}_tuple`].includes(repeated.name);
  return {
    ...named,
    type: 'list',
    children: isElement ? [shapeOf(repeated)] : repeated.inner.map(fieldShape),
  };
}
