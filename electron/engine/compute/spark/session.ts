import type { Json } from '@duckdb/node-api';
import { TarnError } from '../../errors.ts';
import type { TableName } from '../../table-name.ts';
import { identifier, subquery } from '../sql.ts';
import { type Cluster, clusterAddress, FIXED_CONF } from './cluster.ts';
import { Connection } from './connection.ts';
import { columnsOf, type Command, type Relation } from './protocol.ts';
import { SparkError } from './query-error.ts';
import { decodeRows } from './rows.ts';
import { sparkRelation } from './sql.ts';
import { embeddable } from './statement.ts';
import type { SparkColumn } from './types.ts';

export interface SparkFiles {
  format: 'parquet' | 'text' | 'csv' | 'json' | 'binaryFile';
  /** Addresses from `address`, taken literally. */
  paths: string[];
  /** Columns as in CREATE TABLE. Without them Spark runs a job to find out. */
  schema?: string;
  options?: Record<string, string>;
  /** SQL expressions, which may use `_metadata`. */
  select?: string[];
}

export interface ParquetTarget {
  /** An address from `address`, where nothing exists yet. */
  directory: string;
  partitionBy?: string[];
  options?: Record<string, string>;
}

/** Spark leaves out a file with such a name, even one that it is asked for. */
const HIDDEN_FILE = /\/(\.[^/]*|_[^/=]*|[^/]*\._COPYING_)$/;

/** Hadoop looks for a checksum file beside a local one, and cannot form its name if that has a colon. */
const NO_CHECKSUM_FILES = {
  'fs.file.impl': 'org.apache.hadoop.fs.RawLocalFileSystem',
  'fs.file.impl.disable.cache': 'true',
};

/** The counterpart of `Session` on a Spark cluster. Its views and settings are its own, and end with it. */
export class SparkSession {
  readonly engine = 'spark';
  private reads = 0;

  private constructor(
    private readonly connection: Connection,
    private readonly paths: Cluster['paths'],
    readonly signal: AbortSignal | undefined,
  ) {}

  static async open(cluster: Cluster, signal?: AbortSignal): Promise<SparkSession> {
    const connection = new Connection(cluster, signal);
    try {
      await connection.open({ ...cluster.conf, ...FIXED_CONF });
    } catch (error) {
      await connection.close();
      throw error;
    }
    return new SparkSession(connection, cluster.paths, signal);
  }

  /** Runs one command. A query is only analysed: use `rows` for that. */
  async run(sql: string): Promise<void> {
    await this.command({ sql_command: { input: query(sql) } }, sql);
  }

  /** Every row, in the form of `Session.rows`: BIGINT, DECIMAL and temporal values arrive as strings. */
  async rows<Row = Record<string, Json>>(sql: string): Promise<Row[]> {
    const responses = await this.connection.execute({ root: query(sql) }, sql);
    const columns = columnsOf(responses.find(({ schema }) => schema)?.schema);
    return responses.flatMap(({ arrow_batch }) =>
      arrow_batch ? (decodeRows(arrow_batch.data, columns) as Row[]) : [],
    );
  }

  async count(select: string): Promise<number> {
    const [row] = await this.rows<{ n: string }>(`SELECT count(*) AS n FROM ${subquery(select)}`);
    return Number(row?.n);
  }

  /** The columns that a SELECT would return. It starts no job. */
  async describe(select: string): Promise<SparkColumn[]> {
    const sql = `SELECT * FROM ${subquery(select)}`;
    const response = await this.connection.analyse({ root: query(sql) }, sql);
    return columnsOf(response?.schema.schema);
  }

  /** Checks that `sql` is exactly one query, and returns it without its closing semicolon. Its tables need not exist yet. */
  async requireSelect(sql: string): Promise<string> {
    const select = embeddable(sql);
    await this.describe(select).catch((error: unknown) => {
      if (!(error instanceof SparkError) || error.isSyntax) throw error;
    });
    return select;
  }

  /** Makes `sparkRelation(name)` mean this SELECT, over the views as they are now. */
  async defineView(name: TableName, select: string): Promise<void> {
    await this.createView(sparkRelation(name), query(select), select);
  }

  /** Gives the quoted name of a view over the files. */
  async readFiles({ format, paths, schema, options, select }: SparkFiles): Promise<string> {
    const hidden = paths.find((path) => HIDDEN_FILE.test(path));
    if (hidden) {
      throw new TarnError('unsupported', `Spark would skip ${hidden}, because of its name.`, {
        hint: 'Rename it so that it starts with neither "_" nor ".", or run this step on DuckDB.',
      });
    }
    const source = {
      format,
      schema,
      paths: paths.map((path) => path.replace(/[\\*?[\]{}]/g, '\\$&')),
      options: { ...(paths.some((path) => /^file:.*:[^/]*$/.test(path)) && NO_CHECKSUM_FILES), ...options },
    };
    const input = { read: { data_source: source } };
    const expressions = select?.map((expression) => ({ expression_string: { expression } }));
    const name = identifier(`tarn_files_${++this.reads}`);
    await this.createView(name, expressions ? { project: { input, expressions } } : input);
    return name;
  }

  /** Gives the number of rows that the tasks wrote, if the server has it by the time that it answers. */
  async writeParquet(
    select: string,
    { directory, partitionBy = [], options = {} }: ParquetTarget,
  ): Promise<number | undefined> {
    const target = { source: 'parquet', path: directory, partitioning_columns: partitionBy, options };
    const metrics = [{ expression_string: { expression: 'count(1)' } }];
    const input = { collect_metrics: { input: query(select), name: 'written', metrics } };
    const command = { write: { ...target, input, mode: 'ERROR_IF_EXISTS' } } as const;
    const responses = await this.connection.execute({ command }, select);
    return responses.flatMap(({ observed }) => observed).at(-1)?.values[0]?.long;
  }

  /** The cluster's name for a local path or an `s3://` address. */
  address(location: string): string {
    return clusterAddress(location, this.paths);
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  private createView(name: string, input: Relation, sql?: string): Promise<void> {
    return this.command({ create_view: { input, name, replace: true } }, sql);
  }

  private async command(command: Command, sql?: string): Promise<void> {
    await this.connection.execute({ command }, sql);
  }
}

function query(sql: string): Relation {
  return { sql: { query: sql } };
}
