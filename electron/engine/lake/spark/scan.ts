import type { SparkSession } from '../../compute/spark/session.ts';
import { sparkLiteral } from '../../compute/spark/sql.ts';
import { identifier } from '../../compute/sql.ts';
import type { ScannedFile, ScanOptions } from '../backend.ts';
import { FILE_NUMBER, isOwnFile } from '../scan.ts';
import type { Layout } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import { FILE_TAIL, readParquet, ROW_INDEX, tailOf } from './read.ts';
import { sparkCast } from './types.ts';

/** A SELECT of the rows in `files`, which Spark reads where they are. */
export async function scanOnSpark(
  session: SparkSession,
  folder: TableFolder,
  { schema, partitionBy }: Layout,
  files: readonly ScannedFile[],
  { numbered = false, inOrder = false }: ScanOptions = {},
): Promise<string> {
  if (files.length === 0) {
    const nulls = schema.map(({ name, type }) => `${sparkCast('NULL', type)} AS ${identifier(name)}`);
    return `SELECT ${nulls.join(', ')}${numbered ? `, 0 AS ${FILE_NUMBER}` : ''} WHERE false`;
  }
  const locations = files.map(({ path }) => folder.locate(path));
  const fromLog = !folder.isAttached && files.every(isOwnFile) ? [] : partitionBy;
  if (fromLog.length === 0 && !numbered && !inOrder) {
    return `SELECT * FROM ${await readParquet(session, locations, schema)}`;
  }

  // What only the log knows of each file is joined to its rows.
  const length = distinctTailLength(locations);
  const stored = schema.filter(({ name }) => !fromLog.includes(name));
  const relation = await readParquet(session, locations, stored, length);
  const facts = files.map(({ add }, number) => {
    const values = fromLog.map((name) => add.partitionValues[name] || null);
    return `(${[tailOf(locations[number] ?? '', length), number, ...values].map(sparkLiteral).join(', ')})`;
  });
  const names = ['tail', 'number', ...fromLog.map((_, index) => `p${index}`)];
  const fact = (name: string) =>
    `if(logged.tail IS NULL, raise_error(concat('The log does not name ', stored.${FILE_TAIL})), logged.${name})`;
  const list = schema.map(({ name, type }) =>
    fromLog.includes(name)
      ? `${sparkCast(fact(`p${fromLog.indexOf(name)}`), type)} AS ${identifier(name)}`
      : `stored.${identifier(name)}`,
  );
  const select = (more: string[], hint = '') =>
    `SELECT /*+ BROADCAST(logged)${hint} */ ${[...list, ...more].join(', ')} FROM ${relation} AS stored
LEFT JOIN (VALUES ${facts.join(', ')}) AS logged(${names.join(', ')}) ON stored.${FILE_TAIL} = logged.tail`;
  const number = `${fact('number')} AS ${FILE_NUMBER}`;
  if (!inOrder) return select(numbered ? [number] : []);
  const shown = [...schema.map(({ name }) => identifier(name)), ...(numbered ? [FILE_NUMBER] : [])];
  return `SELECT ${shown.join(', ')} FROM (${select([number, ROW_INDEX], ', REPARTITION(1)')})
SORT BY ${FILE_NUMBER}, ${ROW_INDEX}`;
}

/** Some writers use one file name in every partition's folder. */
function distinctTailLength(locations: readonly string[]): number {
  const distinct = new Set(locations).size;
  let length = 1;
  while (new Set(locations.map((location) => tailOf(location, length))).size < distinct) length++;
  return length;
}
