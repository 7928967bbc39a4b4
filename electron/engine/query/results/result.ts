import { randomUUID } from 'node:crypto';
import type { Database } from '../../compute/database.ts';
import type { ResultColumn, Session } from '../../compute/session.ts';
import { identifier, subquery } from '../../compute/sql.ts';
import { cancelled, throwIfCancelled } from '../../errors.ts';
import { Arrangement, type Rows, type View } from './arrangement.ts';
import { describeAsWritten, field, fields, withDistinctNames } from './columns.ts';
import { Pool } from './pool.ts';
import { runWithProgress } from './progress.ts';

export interface ResultSource {
  /** Binds what the query needs, and returns one SELECT. */
  prepare(session: Session): Promise<string>;
  /** `once` runs any query now, so that its pages agree. `lazily` is for a scan of pinned files. */
  evaluate: 'once' | 'lazily';
  /** The rows of a lazy result again, as a SELECT in which an OFFSET is quicker. It can name no table. */
  paged?: string;
  /** Spares a lazy result from counting. */
  rowCount?: number;
  /** By default, the lakehouse's. */
  database?: Database;
  /** Given an error from opening the result, returns (or resolves to) the one to report. */
  explain?(error: unknown): unknown;
  onProgress?(fraction: number): void;
}

/** Each may hold a sorted copy of the rows. Two let a reader undo a sort for free. */
const ARRANGEMENTS = { size: 2, idleMs: 10 * 60_000 };

/** A query's rows, kept in a catalog of their own. DuckDB spills them to disk past its memory limit. */
export class Result {
  private readonly arrangements = new Pool<Arrangement>(ARRANGEMENTS);
  private arrangementCount = 0;

  private constructor(
    readonly rows: Rows,
    private readonly release: () => Promise<void>,
  ) {}

  static async open(fallback: Database, source: ResultSource, signal?: AbortSignal): Promise<Result> {
    throwIfCancelled(signal);
    const { database = fallback } = source;
    const catalog = `tarn_result_${randomUUID().replaceAll('-', '')}`;
    // The session can outlive this call, and so must not keep its signal.
    const opening = new AbortController();
    const abort = () => opening.abort(cancelled());
    signal?.addEventListener('abort', abort);
    let session: Session | undefined;
    const release = async () => {
      await session?.close();
      await database.withSession((other) => other.run(`DETACH DATABASE IF EXISTS ${catalog}`));
    };
    try {
      session = await database.openSession(opening.signal);
      const rows = await evaluate(session, source, catalog);
      throwIfCancelled(signal);
      // Only a scan still needs what `prepare` bound.
      if (rows.form === 'table') {
        await session.close();
        session = undefined;
      }
      session?.settle();
      return new Result({ ...rows, database }, release);
    } catch (error) {
      await release();
      throwIfCancelled(signal);
      throw (await source.explain?.(error)) ?? error;
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }

  get columns(): ResultColumn[] {
    return this.rows.columns;
  }

  arranged<T>(view: View, work: (arrangement: Arrangement) => Promise<T>): Promise<T> {
    const key = JSON.stringify(view);
    if (!this.arrangements.has(key)) {
      const name = `${this.rows.relation}_${++this.arrangementCount}`;
      this.arrangements.add(key, new Arrangement(this.rows, view, name));
    }
    return this.arrangements.use(key, work);
  }

  /** Every read has a connection to itself, so reads run side by side and are cancelled one by one. */
  withSession<T>(work: (session: Session) => Promise<T>, signal?: AbortSignal): Promise<T> {
    return this.rows.database.withSession(work, signal);
  }

  /** A SELECT of the rows under their own names, for any session of the same database. */
  select(): string {
    const list = withDistinctNames(this.columns).map(
      ({ name }, index) => `${field(index)} AS ${identifier(name)}`,
    );
    return `SELECT ${list.join(', ')} FROM ${this.rows.relation}`;
  }

  async close(): Promise<void> {
    await this.arrangements.close();
    await this.release();
  }
}

async function evaluate(
  session: Session,
  source: ResultSource,
  catalog: string,
): Promise<Omit<Rows, 'database'>> {
  const select = await source.prepare(session);
  const written = await describeAsWritten(session, select);
  // A table cannot hold a `row(1, 2)`, whose fields have no names.
  const list = written.map(({ type }, index) =>
    /STRUCT\(""/.test(type.toString()) ? `${field(index)}::VARCHAR AS ${field(index)}` : field(index),
  );
  const byPosition = (rows: string) =>
    `SELECT ${list.join(', ')} FROM ${subquery(rows)} AS query(${fields(written)})`;
  const positional = byPosition(select);
  // Hidden, so that a query of the catalog does not list other queries' results.
  await session.run(`ATTACH ':memory:' AS ${catalog} (HIDDEN)`);
  const relation = `${catalog}.main.result`;
  const form = source.evaluate === 'once' ? 'table' : 'scan';
  if (form === 'table') {
    await runWithProgress(session, `CREATE TABLE ${relation} AS ${positional}`, (fraction) =>
      source.onProgress?.(fraction),
    );
  } else {
    // A view finds names in its own catalog, so the one that reads the query's tables stays beside them.
    const [own] = await session.rows<{ name: string }>('SELECT current_database() AS name');
    const scan = `${identifier(own?.name ?? '')}.main.tarn_scan`;
    await session.run(`CREATE VIEW ${scan} AS ${positional}; CREATE VIEW ${relation} AS FROM ${scan}`);
  }
  const stored = await session.describe(`FROM ${relation}`);
  return {
    relation,
    paged: source.paged && subquery(byPosition(source.paged)),
    form,
    columns: stored.map(({ name, type }, index) => ({ name: written[index]?.name ?? name, type })),
    rowCount: (form === 'scan' ? source.rowCount : undefined) ?? (await session.count(`FROM ${relation}`)),
  };
}
