import { DuckDBInstance } from '@duckdb/node-api';
import { literal, literalList } from './sql.ts';
import { Session } from './session.ts';

export interface DatabaseOptions {
  /** Such as `4GB`. DuckDB's default is 80 % of the machine's memory. */
  memoryLimit?: string;
  threads?: number;
  /** Where DuckDB spills. It creates the folder when it first needs it; the parent must exist. */
  spillDirectory?: string;
  /** Where relative file paths in SQL are looked up. */
  searchDirectory?: string;
  /** When given, SQL can reach no file outside these folders. */
  confineTo?: string[];
}

/** An in-memory DuckDB instance that downloads nothing and keeps time in UTC. */
export class Database {
  private sessionCount = 0;

  private constructor(private readonly instance: DuckDBInstance) {}

  static async open(options: DatabaseOptions = {}): Promise<Database> {
    const instance = await DuckDBInstance.create(':memory:', {
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      allow_community_extensions: 'false',
      temp_directory: options.spillDirectory ?? '',
      ...(options.memoryLimit && { memory_limit: options.memoryLimit }),
      ...(options.threads && { threads: String(options.threads) }),
    });
    const connection = await instance.connect();
    try {
      await connection.run(globalSettings(options).join(';\n'));
    } finally {
      connection.closeSync();
    }
    return new Database(instance);
  }

  /** Runs `work` on a connection with a catalog of its own. Aborting `signal` interrupts its queries. */
  async withSession<T>(work: (session: Session) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const session = await this.openSession(signal);
    try {
      return await work(session);
    } finally {
      await session.close();
    }
  }

  /** A session that the caller closes. */
  async openSession(signal?: AbortSignal): Promise<Session> {
    const catalog = `tarn_${++this.sessionCount}`;
    return new Session(await this.instance.connect(), catalog, signal);
  }

  /** A limit that is left out returns to its default. */
  setLimits({ memory, threads }: { memory?: string; threads?: number }): Promise<void> {
    return this.withSession(async (session) => {
      await session.run(threads ? `SET GLOBAL threads = ${threads}` : 'RESET GLOBAL threads');
      // RESET changes the reported limit but not the enforced one (DuckDB 1.5.6), so the default is then set.
      if (!memory) await session.run('RESET GLOBAL memory_limit');
      const limit = memory ? literal(memory) : "current_setting('memory_limit')";
      await session.run(`SET GLOBAL memory_limit = ${limit}`);
    });
  }

  close(): void {
    this.instance.closeSync();
  }
}

function globalSettings({ searchDirectory, confineTo }: DatabaseOptions): string[] {
  return [
    "SET GLOBAL TimeZone = 'UTC'",
    "SET GLOBAL Calendar = 'gregorian'",
    ...(searchDirectory ? [`SET GLOBAL file_search_path = ${literal(searchDirectory)}`] : []),
    ...(confineTo
      ? [
          `SET allowed_directories = ${literalList(confineTo)}`,
          'SET enable_external_access = false',
          'SET lock_configuration = true',
        ]
      : []),
  ];
}
