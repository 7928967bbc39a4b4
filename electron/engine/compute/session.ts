import type { DuckDBConnection, DuckDBType, DuckDBValue, Json } from '@duckdb/node-api';
import { messageOf, TarnError, throwIfCancelled } from '../errors.ts';
import { openReader } from '../storage/cache/readers.ts';
import { splitTableName, type TableName } from '../table-name.ts';
import { identifier, relation, subquery } from './sql.ts';

export type Bindings = DuckDBValue[] | Record<string, DuckDBValue>;

export interface ResultColumn {
  name: string;
  type: DuckDBType;
}

const INTERRUPT_INTERVAL_MS = 20;

/**
 * One connection and its private catalog. Two sessions can give one table name different contents,
 * which is how a step sees staged files while every other reader sees the published version.
 */
export class Session {
  readonly engine = 'duckdb';
  private readonly reader = openReader();

  private attached: Promise<unknown> | undefined;

  constructor(
    private readonly connection: DuckDBConnection,
    private readonly catalog: string,
    readonly signal: AbortSignal | undefined,
  ) {}

  async run(sql: string, bindings?: Bindings): Promise<void> {
    await this.use((connection) => connection.run(sql, bindings));
  }

  /** Every row, in DuckDB's exact JSON form: BIGINT, DECIMAL and temporal values arrive as strings. */
  async rows<Row = Record<string, Json>>(sql: string, bindings?: Bindings): Promise<Row[]> {
    const reader = await this.use((connection) => connection.runAndReadAll(sql, bindings));
    return reader.getRowObjectsJson() as Row[];
  }

  async count(select: string): Promise<number> {
    const [row] = await this.rows<{ n: string }>(`SELECT count(*) AS n FROM ${subquery(select)}`);
    return Number(row?.n);
  }

  /** The columns that a SELECT would return. It reads no rows. */
  async describe(select: string): Promise<ResultColumn[]> {
    const result = await this.use((connection) => connection.run(`FROM ${subquery(select)} LIMIT 0`));
    return result.columnNames().map((name, index) => ({ name, type: result.columnType(index) }));
  }

  /** Makes `schema.table` mean this SELECT, in this session alone. */
  async defineView(name: TableName, select: string): Promise<void> {
    const schema = identifier(splitTableName(name).schema);
    await this.run(
      `CREATE SCHEMA IF NOT EXISTS ${schema}; CREATE OR REPLACE VIEW ${relation(name)} AS ${subquery(select)}`,
    );
  }

  /** Lends the raw connection, with cancelling and error translation around the work. */
  async use<T>(work: (connection: DuckDBConnection) => Promise<T>): Promise<T> {
    throwIfCancelled(this.signal);
    // The catalog is made on first use, since a step with nothing to do runs no query.
    await (this.attached ??= this.connection.run(
      `ATTACH ':memory:' AS ${this.catalog}; USE ${this.catalog}`,
    ));
    throwIfCancelled(this.signal);
    let timer: NodeJS.Timeout | undefined;
    // DuckDB forgets an interrupt that arrives before the query has started, so keep asking.
    const interrupt = () => {
      this.connection.interrupt();
      timer = setInterval(() => this.connection.interrupt(), INTERRUPT_INTERVAL_MS);
    };
    this.signal?.addEventListener('abort', interrupt);
    try {
      return await work(this.connection);
    } catch (error) {
      throwIfCancelled(this.signal);
      throw isDuckDBError(error) ? new TarnError('query', messageOf(error), { cause: error }) : error;
    } finally {
      clearInterval(timer);
      this.signal?.removeEventListener('abort', interrupt);
    }
  }

  /** For a session that stays open but binds no more tables: it then keeps only its own files in the cache. */
  settle(): void {
    this.reader.settle();
  }

  async close(): Promise<void> {
    this.reader.close();
    try {
      await this.attached?.then(() => this.connection.run(`USE memory; DETACH ${this.catalog}`));
    } finally {
      this.connection.closeSync();
    }
  }
}

/** The driver throws plain `Error`s; a subclass or a system error came from the caller's own code. */
function isDuckDBError(error: unknown): boolean {
  return error instanceof Error && error.name === 'Error' && !('syscall' in error);
}
