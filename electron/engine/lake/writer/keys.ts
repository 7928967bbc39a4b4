import { randomUUID } from 'node:crypto';
import type { Session } from '../../compute/session.ts';
import { identifier, identifiers, subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import { FILE_NUMBER, scanFiles } from '../scan.ts';
import type { Column } from '../schema/column-type.ts';
import { conform } from '../schema/convert.ts';
import { describeColumns } from '../schema/describe.ts';
import type { DataFile, Layout } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import type { FileWriter } from './file-writer.ts';
import { pickColumns } from './layout.ts';

/** A write that matches rows by key. */
export interface KeyedWrite {
  folder: TableFolder;
  session: Session;
  writer: FileWriter;
  layout: Layout;
  key: readonly Column[];
}

export async function refuseRepeatedKeys(
  { folder, session, layout, key }: KeyedWrite,
  files: DataFile[],
): Promise<void> {
  const names = key.map(({ name }) => name);
  const values = names.map((name) => `coalesce(left(${identifier(name)}::VARCHAR, 80), 'NULL')`);
  const [repeat] = await session.rows<{ shown: string[]; rows: string }>(
    `SELECT [${values.join(', ')}] AS shown, count(*) AS rows
     FROM ${subquery(await scanFiles(folder, layout, files))} AS new_rows
     GROUP BY ${names.map((name) => `new_rows.${identifier(name)}`).join(', ')} HAVING count(*) > 1 LIMIT 1`,
  );
  if (!repeat) return;
  const shown = names.map((name, index) => `${name} = ${repeat.shown[index]}`).join(', ');
  throw new TarnError(
    'invalid',
    `${repeat.rows} of the new rows of ${folder.name} have the same key: ${shown}.`,
    {
      hint: `Keep one row for each key, as with QUALIFY row_number() OVER (PARTITION BY ${names.join(', ')} ORDER BY ...) = 1.`,
    },
  );
}

/**
 * Deletes from `candidates` the rows whose key is in the `fresh` files or the SELECT `moreKeys`. Gives the files
 * that held such a row, and the new files with the rest of their rows.
 */
export async function deleteByKey(
  { folder, session, writer, layout, key }: KeyedWrite,
  candidates: DataFile[],
  fresh: DataFile[],
  moreKeys: string | undefined,
): Promise<{ touched: DataFile[]; survivors: DataFile[] }> {
  const names = key.map(({ name }) => name);
  const sources = [`SELECT ${identifiers(names)} FROM ${subquery(await scanFiles(folder, layout, fresh))}`];
  if (moreKeys !== undefined) {
    const columns = await describeColumns(session, moreKeys);
    pickColumns(columns, names, `The keys to delete from ${folder.name} lack the column`);
    sources.push(`SELECT ${conform(columns, key).join(', ')} FROM ${subquery(moreKeys)}`);
  }
  if (candidates.length === 0 || (fresh.length === 0 && moreKeys === undefined))
    return { touched: [], survivors: [] };

  // A table, because the keys are used twice and their SELECT must run once.
  const keys = identifier(`keys_${randomUUID()}`);
  const matches = names.map(
    (name) => `old.${identifier(name)} IS NOT DISTINCT FROM doomed.${identifier(name)}`,
  );
  const join = (select: string, kind: 'SEMI' | 'ANTI') =>
    `FROM ${subquery(select)} AS old ${kind} JOIN ${keys} AS doomed ON ${matches.join(' AND ')}`;
  await session.run(`CREATE TEMP TABLE ${keys} AS ${sources.join(' UNION ALL ')}`);
  try {
    const numbered = await scanFiles(folder, layout, candidates, { numbered: true });
    const hits = await session.rows<{ file: number; rows: string }>(
      `SELECT ${FILE_NUMBER} AS file, count(*) AS rows ${join(numbered, 'SEMI')} GROUP BY 1`,
    );
    const deleted = new Map(hits.map(({ file, rows }) => [file, Number(rows)]));
    const touched = candidates.filter((_, index) => deleted.has(index));
    const partly = candidates.filter(({ rows }, index) => (deleted.get(index) ?? rows) < rows);
    if (partly.length === 0) return { touched, survivors: [] };
    const rest = join(await scanFiles(folder, layout, partly), 'ANTI');
    return { touched, survivors: await writer.write(rest, layout.schema, 'bounded') };
  } finally {
    // A cancelled session runs nothing more; closing it drops the table.
    if (!session.signal?.aborted) await session.run(`DROP TABLE ${keys}`);
  }
}
