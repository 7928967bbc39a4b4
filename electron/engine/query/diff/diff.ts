import type { Session } from '../../compute/session.ts';
import { identifier, subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import { findColumn } from '../../lake/schema/column-type.ts';
import { type Snapshot, without } from '../../lake/snapshot.ts';
import type { Table } from '../../lake/table.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { diffSchemas, type SchemaDiff, type SharedColumn, sharedColumns, type Side } from './columns.ts';
import { declaredKeys } from './key.ts';
import { type DiffRows, pairByKey, same } from './rows.ts';
import { existingTable } from '../list-tables.ts';

export interface DiffRequest {
  table: string;
  from: number;
  to: number;
  /** The columns that tell which rows are the same row. Left out, it is the model's; empty, there is none. */
  key?: readonly string[];
}

export interface DiffSummary {
  schema: SchemaDiff;
  key: string[];
  added: number;
  removed: number;
  changed: number;
  /** Keys that several differing rows have. Those rows cannot be paired, and count as added and removed. */
  repeatedKeys: number;
}

/**
 * Compares two versions as multisets of rows, on the columns that both have. The SELECTs that it returns read
 * tables that it creates in the session.
 */
export async function diffVersions(
  { root, lake }: Lakehouse,
  session: Session,
  request: DiffRequest,
): Promise<{ summary: DiffSummary; rows: DiffRows }> {
  const { table } = await existingTable(lake, request.table);
  const versions = {
    from: await table.readable({ version: request.from }),
    to: await table.readable({ version: request.to }),
  };
  const schema = diffSchemas(versions.from, versions.to);
  const shared = await sharedColumns(session, versions.from, versions.to);
  const isShared = (names: readonly string[]) => names.every((name) => findColumn(shared, name));
  const key = keyColumns(shared, request.key ?? (await declaredKeys(root, table.name)).find(isShared) ?? []);

  await findUnmatched(session, table, versions, shared, schema.retyped.length === 0 && shared.length > 0);
  const { rows, repeatedKeys } = await pairByKey(session, versions, shared, key);
  const summary = {
    schema,
    key: key.map(({ name }) => name),
    added: await session.count(rows.added),
    removed: await session.count(rows.removed),
    changed: await session.count(rows.changed),
    repeatedKeys,
  };
  return { summary, rows };
}

function keyColumns(shared: SharedColumn[], names: readonly string[]): SharedColumn[] {
  const columns = names.map((name) => {
    const column = findColumn(shared, name);
    if (column) return column;
    throw new TarnError('usage', `"${name}" cannot be a key: it is not a column of both versions.`, {
      hint: `They share ${shared.map((each) => each.name).join(', ') || 'no column'}.`,
    });
  });
  return [...new Set(columns)];
}

/**
 * Defines `only_from` and `only_to`: each version's rows, less those that an equal row of the other cancels.
 * Column `v<n>` is the version's own nth column, and `c<n>` the compared form of the nth shared one.
 */
async function findUnmatched(
  session: Session,
  table: Table,
  versions: Record<Side, Snapshot>,
  shared: SharedColumn[],
  sharedFilesCancel: boolean,
): Promise<void> {
  const filesOf = (side: Side) => {
    const other = versions[side === 'from' ? 'to' : 'from'];
    return sharedFilesCancel ? without(versions[side].files, other.files) : versions[side].files;
  };
  const rowsOf = async (side: Side) => {
    const list = [
      ...versions[side].columns.map(({ name }, index) => `${identifier(name)} AS v${index}`),
      ...shared.map(({ compared }, index) => `${compared[side]} AS c${index}`),
    ];
    const scan = await table.scan({ ...versions[side], files: filesOf(side) });
    return subquery(`SELECT ${list.join(', ')} FROM ${subquery(scan)}`);
  };
  const [from, to] = [await rowsOf('from'), await rowsOf('to')];
  if (shared.length === 0 || filesOf('from').length === 0 || filesOf('to').length === 0) {
    return session.run(`CREATE VIEW only_from AS ${from}; CREATE VIEW only_to AS ${to}`);
  }

  const compared = shared.map((_, index) => `c${index}`);
  const list = compared.join(', ');
  await session.run(`CREATE TABLE surplus AS
    SELECT row_number() OVER () AS id, ${list}, sum(weight) AS net
    FROM (SELECT ${list}, -1 AS weight FROM ${from} UNION ALL SELECT ${list}, 1 FROM ${to})
    GROUP BY ${list} HAVING net <> 0`);
  // The rows are read again for the columns that only their own version has.
  const surplusOf = (rows: string, copies: string) => `SELECT r.* FROM ${rows} AS r
    JOIN (FROM surplus WHERE ${copies} > 0) AS s ON ${same(compared, 'r', 's')}
    QUALIFY row_number() OVER (PARTITION BY s.id) <= ${copies}`;
  await session.run(`CREATE TABLE only_from AS ${surplusOf(from, '-net')};
    CREATE TABLE only_to AS ${surplusOf(to, 'net')}; DROP TABLE surplus`);
}
