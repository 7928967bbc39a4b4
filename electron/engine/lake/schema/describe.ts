import type { Session } from '../../compute/session.ts';
import { identifier, subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import { type Column, findColumn } from './column-type.ts';
import { parseType } from './parse-type.ts';

/** The columns of a SELECT, which must be fit to store. It reads no rows. */
export async function describeColumns(session: Session, select: string): Promise<Column[]> {
  const [row] = await session.rows<Record<string, string>>(
    `SELECT typeof(COLUMNS(source.*)) FROM (SELECT 1) LEFT JOIN (FROM ${subquery(select)} LIMIT 0) AS source ON true`,
  );
  const columns = await session.describe(select);
  await refuseRepeats(session, select, columns);
  return columns.map(({ name }): Column => {
    const text = row?.[name] ?? '';
    const type = parseType(text);
    if (type) return { name, type };
    throw new TarnError(
      'unsupported',
      `Column "${name}" has the type ${text}, which the lake cannot store.`,
      {
        hint: `Cast it in the SELECT, as in ${identifier(name)}::JSON.`,
      },
    );
  });
}

async function refuseRepeats(session: Session, select: string, columns: { name: string }[]): Promise<void> {
  // A subquery renames a second `id` to `id_1`. Only DESCRIBE shows whether that is where such a name came from.
  const mayBeRenamed = columns.some(
    ({ name }) => /_\d+$/.test(name) && findColumn(columns, name.replace(/_\d+$/, '')),
  );
  const written = mayBeRenamed ? await writtenNames(session, select) : undefined;
  const seen = new Set<string>();
  for (const { name } of written ?? columns) {
    if (seen.has(name.toLowerCase())) {
      throw new TarnError('invalid', `The SELECT has more than one column named "${name}".`, {
        hint: 'Rename one with AS, or leave it out with EXCLUDE. Names that differ only in case count as the same.',
      });
    }
    seen.add(name.toLowerCase());
  }
}

async function writtenNames(session: Session, select: string): Promise<{ name: string }[] | undefined> {
  try {
    const rows = await session.rows<{ column_name: string }>(`DESCRIBE ${subquery(select)}`);
    return rows.map((row) => ({ name: row.column_name }));
  } catch (error) {
    // DESCRIBE refuses some statements that a subquery accepts.
    if (error instanceof TarnError && error.code === 'query') return undefined;
    throw error;
  }
}
