import type { ResultColumn, Session } from '../../compute/session.ts';
import { literalList, subquery } from '../../compute/sql.ts';
import { rejectsTable } from '../../plan/catalog.ts';
import { PROVENANCE_COLUMNS, type Origin } from '../../sources/files/provenance.ts';
import type { TableName } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';

export interface ImportColumn {
  name: string;
  type: string;
}

export interface Reject {
  file: string;
  /** Null in a JSON document, where the reason names the element. */
  line: number | null;
  reason: string;
  raw: string | null;
}

const REJECTS_SHOWN = 20;

/** The columns that came from the files. */
export function dataColumns(columns: readonly ResultColumn[]): ImportColumn[] {
  return columns
    .filter(({ name }) => !PROVENANCE_COLUMNS.includes(name))
    .map(({ name, type }) => ({ name, type: String(type) }));
}

export function firstRejects(session: Session, rejects: string): Promise<Reject[]> {
  return session.rows<Reject>(
    `SELECT _source_file AS file, line::DOUBLE AS line, reject_reason AS reason, left(raw, 500) AS raw
     FROM ${subquery(rejects)} ORDER BY file, line LIMIT ${REJECTS_SHOWN}`,
  );
}

/** What the tables hold of these files. The run's own record would miss a file that a trigger got to first. */
export function readAccounts(
  { lake, database }: Lakehouse,
  table: TableName,
  files: readonly Origin[],
  signal: AbortSignal | undefined,
) {
  const keyOf = ({ name, hash }: Origin) => hash + name;
  return database.withSession(async (session) => {
    async function rowsOf(name: TableName) {
      const snapshot = await lake.table(name).latest();
      if (!snapshot) return undefined;
      const select = `SELECT * FROM ${subquery(await lake.table(name).scan(snapshot))}
        WHERE list_contains(${literalList(files.map(keyOf))}::VARCHAR[], _source_hash || _source_file)`;
      const counts = await session.rows<Origin & { rows: number }>(
        `SELECT _source_file AS name, _source_hash AS hash, count(*)::DOUBLE AS rows FROM ${subquery(select)} GROUP BY ALL`,
      );
      return { select, counts: new Map(counts.map((count) => [keyOf(count), count.rows])) };
    }
    const [loaded, rejected] = [await rowsOf(table), await rowsOf(rejectsTable(table))];
    return {
      columns: loaded ? dataColumns(await session.describe(loaded.select)) : [],
      rejects: rejected?.counts.size ? await firstRejects(session, rejected.select) : [],
      countsOf: (file: Origin) => ({
        loaded: loaded?.counts.get(keyOf(file)) ?? 0,
        rejected: rejected?.counts.get(keyOf(file)) ?? 0,
      }),
    };
  }, signal);
}
