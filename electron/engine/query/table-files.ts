import { identifier, literalList } from '../compute/sql.ts';
import { findColumn } from '../lake/schema/column-type.ts';
import type { Snapshot } from '../lake/snapshot.ts';

/** A SELECT of a version's data files, or of its partitions. It is made from the log, and opens no file. */
export function selectFiles({ files, partitionBy, columns }: Snapshot, by: 'file' | 'partition'): string {
  const column = (type: string, valueOf: (file: Snapshot['files'][number]) => string | number | null) =>
    `unnest(${literalList(files.map(valueOf))}::${type}[])`;
  const partitions = partitionBy.map((name, index) => {
    // Numbers get their type back, so that they sort as numbers.
    const own = findColumn(columns, name)?.type ?? '';
    const type = /INT(EGER)?$/.test(own) ? own : 'VARCHAR';
    return `${column(type, ({ add }) => add.partitionValues[name] || null)} AS p${index}`;
  });
  const facts = [
    `${column('VARCHAR', ({ path }) => path)} AS path`,
    `${column('BIGINT', ({ rows }) => rows)} AS rows`,
    `${column('BIGINT', ({ add }) => add.size)} AS bytes`,
    `epoch_ms(${column('BIGINT', ({ add }) => add.modificationTime)})::TIMESTAMPTZ AS written`,
  ];
  const listed = `(SELECT ${[...partitions, ...facts].join(', ')})`;
  if (by === 'file') return `SELECT path, rows, bytes, written FROM ${listed} ORDER BY path`;
  const list = [
    ...partitionBy.map((name, index) => `p${index} AS ${identifier(name)}`),
    'count(*) AS files, sum(rows)::BIGINT AS rows, sum(bytes)::BIGINT AS bytes, max(written) AS written',
  ];
  return `SELECT ${list.join(', ')} FROM ${listed} GROUP BY ALL ORDER BY ALL`;
}
