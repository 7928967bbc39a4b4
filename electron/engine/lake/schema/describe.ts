import type { Session } from '../../compute/session.ts';
import { identifier, subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import { type Column, type ColumnType, findColumn, mapInner } from './column-type.ts';
import { parseType } from './parse-type.ts';

/** The columns of a SELECT, which must be fit to store. It reads no rows. */
export async function describeColumns(session: Session, select: string): Promise<Column[]> {
  const oneRow = `(SELECT 1) LEFT JOIN (FROM ${subquery(select)} LIMIT 0) AS source ON true`;
  const reader = await session.use((connection) =>
    connection.runAndReadAll(`SELECT typeof(COLUMNS(source.*)) FROM ${oneRow}`),
  );
  const [texts] = reader.getRowsJson() as string[][];
  const columns = reader.columnNames().map((name, index): Column => {
    const type = parseType(texts?.[index] ?? '');
    if (type) return { name, type: withDistinctFields(type) };
    const message = `Column "${name}" has the type ${texts?.[index]}, which the lake cannot store.`;
    throw new TarnError('unsupported', message, {
      hint: `Cast it in the SELECT, as in ${identifier(name)}::JSON.`,
    });
  });
  refuseRepeats('column', await namesAsWritten(session, select, columns));
  return columns;
}

function withDistinctFields(type: ColumnType): ColumnType {
  if ('fields' in type) refuseRepeats('field', type.fields);
  return mapInner(type, withDistinctFields);
}

export function refuseRepeats(noun: 'column' | 'field', named: readonly { name: string }[]): void {
  const seen = new Set<string>();
  for (const { name } of named) {
    if (seen.has(name.toLowerCase())) {
      throw new TarnError('invalid', `The SELECT has more than one ${noun} named "${name}".`, {
        hint: 'Rename one, or leave it out. Names that differ only in case count as the same.',
      });
    }
    seen.add(name.toLowerCase());
  }
}

/** A subquery renames a second `id` to `id_1`. Only DESCRIBE shows whether that is where such a name came from. */
async function namesAsWritten(
  session: Session,
  select: string,
  columns: Column[],
): Promise<{ name: string }[]> {
  const stems = columns.flatMap(({ name }) => /^(.*)_\d+$/s.exec(name)?.[1] ?? []);
  if (!stems.some((stem) => findColumn(columns, stem))) return columns;
  try {
    const rows = await session.rows<{ column_name: string }>(`DESCRIBE ${subquery(select)}`);
    return rows.map((row) => ({ name: row.column_name }));
  } catch (error) {
    // DESCRIBE refuses some statements that a subquery accepts.
    if (error instanceof TarnError && error.code === 'query') return columns;
    throw error;
  }
}
