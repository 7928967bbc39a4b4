import { identifier, identifiers, subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import type { Backend } from '../backend.ts';
import { FILE_NUMBER } from '../scan.ts';
import type { Column } from '../schema/column-type.ts';
import type { DataFile, Layout } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import type { FileWriter } from './file-writer.ts';
import { pickColumns } from './layout.ts';

/** A write that matches rows by key. */
export interface KeyedWrite {
  folder: TableFolder;
  backend: Backend;
  writer: FileWriter;
  layout: Layout;
  key: readonly Column[];
}

export async function refuseRepeatedKeys(
  { folder, backend, layout, key }: KeyedWrite,
  files: DataFile[],
): Promise<void> {
  const names = key.map(({ name }) => name);
  const columns = names.map((name) => `new_rows.${identifier(name)}`);
  const values = columns.map((column, index) => `left(CAST(${column} AS STRING), 80) AS k${index}`);
  const [repeat] = await backend.session.rows<Record<string, string | null>>(
    `SELECT ${values.join(', ')}, count(*) AS n
     FROM ${subquery(await backend.scan(folder, layout, files))} AS new_rows
     GROUP BY ${columns.join(', ')} HAVING count(*) > 1 LIMIT 1`,
  );
  if (!repeat) return;
  const shown = names.map((name, index) => `${name} = ${repeat[`k${index}`] ?? 'NULL'}`).join(', ');
  throw new TarnError(
    'invalid',
    `${repeat.n} of the new rows of ${folder.name} have the same key: ${shown}.`,
    {
      hint: `Keep one row for each key, as with QUALIFY row_number() OVER (PARTITION BY ${names.join(', ')} ORDER BY ...) = 1.`,
    },
  );
}

interface Deletion {
  /** The files that held a deleted row. */
  touched: DataFile[];
  /** New files with the rest of their rows. */
  survivors: DataFile[];
}

/** Deletes from `candidates` the rows whose key is in the `fresh` files or the SELECT `moreKeys`. */
export async function deleteByKey(
  write: KeyedWrite,
  candidates: DataFile[],
  fresh: DataFile[],
  moreKeys: string | undefined,
): Promise<Deletion> {
  const { folder, backend, layout, key } = write;
  const names = key.map(({ name }) => name);
  const sources = [
    `SELECT ${identifiers(names)} FROM ${subquery(await backend.scan(folder, layout, fresh))}`,
  ];
  if (moreKeys !== undefined) {
    const columns = await backend.describe(moreKeys);
    pickColumns(columns, names, `The keys to delete from ${folder.name} lack the column`);
    sources.push(`SELECT ${backend.conform(columns, key).join(', ')} FROM ${subquery(moreKeys)}`);
  }
  if (candidates.length === 0 || (fresh.length === 0 && moreKeys === undefined))
    return { touched: [], survivors: [] };

  const keys = sources.join(' UNION ALL ');
  if (moreKeys === undefined) return deleteMatches(write, candidates, subquery(keys));
  // The keys are used twice, and their SELECT must run once.
  return backend.holding(folder, keys, (held) => deleteMatches(write, candidates, held));
}

async function deleteMatches(
  { folder, backend, writer, layout, key }: KeyedWrite,
  candidates: DataFile[],
  keys: string,
): Promise<Deletion> {
  const matches = key.map(
    ({ name }) => `old.${identifier(name)} IS NOT DISTINCT FROM doomed.${identifier(name)}`,
  );
  const join = (select: string, kind: 'SEMI' | 'ANTI') =>
    `FROM ${subquery(select)} AS old ${kind} JOIN ${keys} AS doomed ON ${matches.join(' AND ')}`;
  const numbered = await backend.scan(folder, layout, candidates, { numbered: true });
  const hits = await backend.session.rows<{ file: number; n: string }>(
    `SELECT ${FILE_NUMBER} AS file, count(*) AS n ${join(numbered, 'SEMI')} GROUP BY ${FILE_NUMBER}`,
  );
  const deleted = new Map(hits.map(({ file, n }) => [file, Number(n)]));
  const touched = candidates.filter((_, index) => deleted.has(index));
  const partly = candidates.filter(({ rows }, index) => (deleted.get(index) ?? rows) < rows);
  if (partly.length === 0) return { touched, survivors: [] };
  const rest = `SELECT * ${join(await backend.scan(folder, layout, partly), 'ANTI')}`;
  return { touched, survivors: await writer.write(rest, layout.schema, 'bounded') };
}
