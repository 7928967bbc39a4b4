import { identifier, literalList } from '../compute/sql.ts';
import { findColumn } from '../lake/schema/column-type.ts';
import type { Snapshot } from '../lake/snapshot.ts';

/** A SELECT of a version's data files, or of its partitions. It is made from the log, and opens no file. */
export function selectFiles({ files, partitionBy, columns }: Snapshot, by: 'file' | 'partition'): string {
  const column = (values: (string | number | null)[], type: string) =>
    `unnest(${literalList(values)}::${type}[])`;
  const partitions = partitionBy.map((name, index) => {
    const texts = files.map(({ add }) => add.partitionValues[name] || null);
    // Numbers get their type back, so that they sort as numbers.
    const type = findColumn(columns, name)?.type ?? '';
    return `${column(texts, /INT(EGER)?$/.test(type) ? type : 'VARCHAR')} AS p${index}`;
  });
  const facts = [
    `${column(
      files.map(({ path }) => path),
      'VARCHAR',
    )} AS path`,
    `${column(
      files.map(({ rows }) => rows),
      'BIGINT',
    )} AS rows`,
    `${column(
      files.map(({ add }) => add.size),
      'BIGINT',
    )} AS bytes`,
    `epoch_ms(${column(
      files.map(({ add }) => add.modificationTime),
      'BIGINT',
    )})::TIMESTAMPTZ AS written`,
  ];
  const listed = `(SELECT ${[...partitions, ...facts].join(', ')})`;
  if (by === 'file') return `SELECT path, rows, bytes, written FROM ${listed} ORDER BY path`;
  const list = [
    ...partitionBy.map((name, index) => `p${index} AS ${identifier(name)}`),
    'count(*) AS files, sum(rows)::BIGINT AS rows, sum(bytes)::BIGINT AS bytes, max(written) AS written',
  ];
  return `SELECT ${list.join(', ')} FROM ${listed} GROUP BY ALL ORDER BY ALL`;
}
