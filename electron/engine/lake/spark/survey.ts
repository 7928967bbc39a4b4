import type { SparkSession } from '../../compute/spark/session.ts';
import { identifier } from '../../compute/sql.ts';
import type { WrittenFile } from '../backend.ts';
import { partitionColumns, serializePartitionValue } from '../partitions.ts';
import { type Column, type ColumnType, scalarName } from '../schema/column-type.ts';
import { storedType } from '../schema/stored-type.ts';
import type { Layout } from '../snapshot.ts';
import { indexedColumns, STRING_PREFIX } from '../writer/statistics.ts';
import { FILE_TAIL, readParquet, tailOf } from './read.ts';
import { sparkText } from './types.ts';

/** Spark gives the files of one task the same name in every partition's folder. */
const TAIL_LENGTH = 2;

/** Spark sorts every row to find the least of some strings, unless an aggregate like this one makes it hash them. */
const WITHOUT_SORTING = 'collect_set(true) AS unused';

type Survey = Omit<WrittenFile, 'size'>;

/** The rows, partition values and statistics of each file, from one job. A file with no rows has none. */
export async function surveyFiles(
  session: SparkSession,
  locations: readonly string[],
  layout: Layout,
): Promise<(Survey | undefined)[]> {
  if (locations.length === 0) return [];
  const partitions = partitionColumns(layout);
  const leaves = leavesOf(indexedColumns(layout), '');
  const figures = [
    ...partitions.map(({ name, type }) => sparkText(`min(${identifier(name)})`, storedType(type))),
    ...leaves.flatMap(({ path, type }) => [
      bound('min', path, type),
      bound('max', path, type),
      `CAST(count(*) - count(${path}) AS STRING)`,
    ]),
  ];
  const found = await session.rows<{ tail: string; n: string; figures: string }>(
    `SELECT ${FILE_TAIL} AS tail, count(*) AS n, to_json(CAST(array(${figures.join(', ')}) AS ARRAY<STRING>)) AS figures, ${WITHOUT_SORTING}
FROM ${await readParquet(session, locations, layout.schema, TAIL_LENGTH)} GROUP BY ${FILE_TAIL}`,
  );
  const byTail = new Map(found.map((row) => [row.tail, row]));
  return locations.map((location) => {
    const row = byTail.get(tailOf(location, TAIL_LENGTH));
    if (!row) return undefined;
    const texts = (JSON.parse(row.figures) as (string | null)[]).values();
    const next = () => texts.next().value ?? null;
    return {
      rows: Number(row.n),
      values: Object.fromEntries(
        partitions.map((column) => [column.name, serializePartitionValue(column, next())]),
      ),
      leaves: new Map(leaves.map(({ path }) => [path, { min: next(), max: next(), null_count: next() }])),
    };
  });
}

function leavesOf(columns: readonly Column[], prefix: string): { path: string; type: ColumnType }[] {
  return columns.flatMap(({ name, type }) => {
    const path = prefix + identifier(name);
    if (type.kind === 'struct') return leavesOf(type.fields, `${path}.`);
    return type.kind === 'list' || type.kind === 'map' ? [] : [{ path, type }];
  });
}

/** NaN is Spark's greatest number, so a file that has one gets no bounds. */
function bound(side: 'min' | 'max', path: string, type: ColumnType): string {
  if (scalarName(type) === 'BLOB') return 'NULL';
  // One character more than the log keeps shows that the text was longer.
  if (scalarName(type) === 'VARCHAR') return `${side}(left(${path}, ${STRING_PREFIX + 1}))`;
  return sparkText(`${side}(${path})`, type);
}
