import type { Session } from '../../compute/session.ts';
import { identifier, literal } from '../../compute/sql.ts';
import { findColumn } from '../../lake/schema/column-type.ts';
import type { Snapshot } from '../../lake/snapshot.ts';
import type { SharedColumn, Side } from './columns.ts';

/** SELECTs, in the order of the key where there is one. */
export interface DiffRows {
  /** With the columns of `to`. */
  added: string;
  /** With the columns of `from`. */
  removed: string;
  /** One row a changed row: the structs `key`, `before` and `after`, and the list of the `columns` that differ. */
  changed: string;
  /** One row a changed cell: the key's columns, then the cell's column and its two values as text. */
  cells: string;
}

const NOTHING = 'SELECT NULL AS changed WHERE false';

/** A join condition under which NULL matches NULL. */
export function same(columns: readonly string[], left: string, right: string): string {
  return columns.map((name) => `${left}.${name} IS NOT DISTINCT FROM ${right}.${name}`).join(' AND ');
}

/** A row of `only_from` and one of `only_to` are one changed row if they, and no others, have the same key. */
export async function pairByKey(
  session: Session,
  versions: Record<Side, Snapshot>,
  shared: SharedColumn[],
  key: SharedColumn[],
): Promise<{ rows: DiffRows; repeatedKeys: number }> {
  const rowsOf = (side: Side) => {
    const list = versions[side].columns.map(({ name }, index) => `r.v${index} AS ${identifier(name)}`);
    return `SELECT ${list.join(', ')} FROM only_${side} AS r`;
  };
  if (key.length === 0) {
    const rows = { added: rowsOf('to'), removed: rowsOf('from'), changed: NOTHING, cells: NOTHING };
    return { rows, repeatedKeys: 0 };
  }

  const keys = key.map((column) => `c${shared.indexOf(column)}`);
  const counted = (side: Side) => `(SELECT ${keys.join(', ')}, count(*) AS n FROM only_${side} GROUP BY ALL)`;
  await session.run(`CREATE TABLE shared_keys AS SELECT a.* EXCLUDE (n), a.n = 1 AND b.n = 1 AS is_pair
    FROM ${counted('from')} AS a JOIN ${counted('to')} AS b ON ${same(keys, 'a', 'b')}`);
  const paired = '(FROM shared_keys WHERE is_pair) AS k';
  const order = (row: string) => keys.map((name) => `${row}.${name}`).join(', ');
  const unpaired = (side: Side) =>
    `${rowsOf(side)} ANTI JOIN ${paired} ON ${same(keys, 'r', 'k')} ORDER BY ${order('r')}`;
  const pairs = `${paired} JOIN only_from AS a ON ${same(keys, 'a', 'k')} JOIN only_to AS b ON ${same(keys, 'b', 'k')}`;
  return {
    rows: {
      added: unpaired('to'),
      removed: unpaired('from'),
      ...changedRows(pairs, order('k'), shared, key),
    },
    repeatedKeys: await session.count('FROM shared_keys WHERE NOT is_pair'),
  };
}

/** In `pairs`, `a` is the row of `from` and `b` the row of `to`. */
function changedRows(pairs: string, order: string, shared: SharedColumn[], key: SharedColumn[]) {
  const value = ({ index }: SharedColumn, side: Side) => `${side === 'from' ? 'a' : 'b'}.v${index[side]}`;
  const struct = (columns: SharedColumn[], side: Side) =>
    `{${columns.map((column) => `${literal(column.name)}: ${value(column, side)}`).join(', ')}}`;
  const forEachChange = (item: (column: SharedColumn, place: number) => string) => {
    const items = shared.map(
      (column, place) => `CASE WHEN a.c${place} IS DISTINCT FROM b.c${place} THEN ${item(column, place)} END`,
    );
    return `list_filter([${items.join(', ')}], lambda item: item IS NOT NULL)`;
  };
  const cells = forEachChange(
    (column, place) => `{'place': ${place}, 'name': ${literal(column.name)},
      'before': ${value(column, 'from')}::VARCHAR, 'after': ${value(column, 'to')}::VARCHAR}`,
  );
  const besideKey = (name: string): string =>
    findColumn(key, name) ? besideKey(`_${name}`) : identifier(name);
  const keyList = key.map((column) => `${value(column, 'to')} AS ${identifier(column.name)}`);
  return {
    changed: `SELECT ${struct(key, 'to')} AS key, ${struct(shared, 'from')} AS before, ${struct(shared, 'to')} AS after,
      ${forEachChange(({ name }) => literal(name))} AS columns FROM ${pairs} ORDER BY ${order}`,
    cells: `SELECT ${keyList.join(', ')}, u.cell.name AS ${besideKey('column')},
      u.cell.before AS ${besideKey('before')}, u.cell.after AS ${besideKey('after')}
      FROM ${pairs}, unnest(${cells}) AS u(cell) ORDER BY ${order}, u.cell.place`,
  };
}
