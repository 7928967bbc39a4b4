import { Database } from '../../electron/engine/compute/database.ts';
import type { Session } from '../../electron/engine/compute/session.ts';
import { identifier, subquery } from '../../electron/engine/compute/sql.ts';
import type { TableName } from '../../electron/engine/table-name.ts';

/** Engines add floating-point numbers up in different orders. */
const TOLERANCE = 1e-9;

/** When and where a row was loaded differs from one build to the next. */
const LINEAGE = /^_|ingestion_(timestamp|date)$/;

/** Gives a SELECT of a table that a contender has built. */
export type TableReader = (table: TableName, session: Session) => string | Promise<string>;

interface Digest {
  columns: { name: string; type: string }[];
  /** The count of rows and the sum of their hashes. */
  exact: string;
  /** A sum for each floating-point column, weighted by the rest of the row so that a value cannot change rows. */
  sums: number[];
}

/** Remembers the first build that it is shown, and throws if another differs from it. */
export class Agreement {
  private readonly expected = new Map<TableName, Digest>();
  private readonly checked = new Set<string>();

  constructor(private readonly tables: TableName[]) {}

  get hasReference(): boolean {
    return this.checked.size > 0;
  }

  /** Reads each contender's tables once, however many rounds it runs. */
  async check(contender: string, read: TableReader): Promise<void> {
    if (this.checked.has(contender)) return;
    const differing: string[] = [];
    const database = await Database.open();
    try {
      await database.withSession(async (session) => {
        for (const table of this.tables) {
          const expected = this.expected.get(table);
          const found = await digest(session, await read(table, session), expected?.columns);
          if (!expected) this.expected.set(table, found);
          else if (!agree(expected, found)) differing.push(`${table}: ${show(found)}, not ${show(expected)}`);
        }
      });
    } finally {
      database.close();
    }
    const [first] = this.checked;
    if (differing.length > 0)
      throw new Error(`${contender} disagrees with ${first}:\n${differing.join('\n')}`);
    this.checked.add(contender);
  }
}

async function digest(session: Session, select: string, known?: Digest['columns']): Promise<Digest> {
  const columns =
    known ??
    (await session.describe(select))
      .filter(({ name }) => !LINEAGE.test(name))
      .map(({ name, type }) => ({ name, type: String(type) }));
  const floats = columns.filter(({ type }) => type === 'DOUBLE' || type === 'FLOAT');
  const values = columns.map((column) =>
    floats.includes(column)
      ? `${identifier(column.name)} IS NULL`
      : `CAST(${identifier(column.name)} AS ${column.type})`,
  );
  const sums = floats.map(({ name }) => `coalesce(sum(${identifier(name)} * (1 + row_hash % 97)), 0)`);
  const [row] = await session.rows<{ exact: string; sums: number[] }>(
    `SELECT concat(count(*), ' rows, hash ', sum(row_hash)) AS exact, [${sums.join(', ')}]::DOUBLE[] AS sums
     FROM (SELECT *, hash(${values.join(', ')}) AS row_hash FROM ${subquery(select)})`,
  );
  return { columns, exact: row?.exact ?? '', sums: row?.sums ?? [] };
}

function agree(expected: Digest, found: Digest): boolean {
  const isNear = (sum: number, index: number) =>
    Math.abs(sum - (found.sums[index] ?? NaN)) <= TOLERANCE * Math.max(1, Math.abs(sum));
  return expected.exact === found.exact && expected.sums.every(isNear);
}

function show({ exact, sums }: Digest): string {
  return [exact, ...sums].join(', ');
}
