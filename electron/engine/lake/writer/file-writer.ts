import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Session } from '../../compute/session.ts';
import { identifier, identifiers, literal, subquery } from '../../compute/sql.ts';
import {
  groupByPartition,
  partitionColumns,
  PartitionFolders,
  type PartitionValues,
  serializePartitionValue,
} from '../partitions.ts';
import { OWN_FILE_PREFIX, readParquet } from '../scan.ts';
import type { Column } from '../schema/column-type.ts';
import { conform, encode } from '../schema/convert.ts';
import type { DataFile, Layout } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import { fileStatistics, type LeafStatistics } from './statistics.ts';

type Entries<Value> = { key: string; value: Value }[];

/** A row of RETURN_STATS. */
interface CopyResult {
  filename: string;
  count: string;
  file_size_bytes: string;
  column_statistics: Entries<Entries<string | null>>;
  partition_keys: Entries<string | null> | null;
}

interface LocalFile extends CopyResult {
  values: PartitionValues;
}

/** `ordered` keeps the SELECT's row order, in one file. `bounded` starts a new file every 250,000 rows or so, which bounds what a merge rewrites. */
type Shape = 'ordered' | 'bounded';

/** Two of DuckDB's row groups, rounded up. */
export const BOUNDED_FILE_ROWS = 250_000;
const BOUNDED = 'ROW_GROUPS_PER_FILE 2';

export const TARGET_FILE_BYTES = 128 * 2 ** 20;

/** DuckDB's default for `partitioned_write_max_open_files`. */
const OPEN_PARTITIONS = 100;

/** Writes one commit's data files, and remembers them so that they can be taken back. */
export class FileWriter {
  private written = new Set<string>();
  private subfolder: string | undefined;
  private readonly partitions: Column[];
  private readonly folders: PartitionFolders;

  constructor(
    private readonly folder: TableFolder,
    private readonly session: Session,
    private readonly layout: Layout,
    existing: readonly DataFile[],
    hasFeed = false,
  ) {
    this.partitions = partitionColumns(layout);
    // deltalake 1.6 does not decode paths when it reads a change data feed, so it misses any that holds a `%`.
    this.folders = new PartitionFolders(this.partitions.length > 0 ? existing : [], hasFeed ? '-' : '%');
  }

  /** A writer of files with other columns, side by side in a subfolder. They are taken back with this writer's own. */
  beneath(subfolder: string, schema: readonly Column[]): FileWriter {
    const writer = new FileWriter(this.folder, this.session, { ...this.layout, schema }, []);
    writer.written = this.written;
    writer.subfolder = subfolder;
    return writer;
  }

  /** Stores the rows of a SELECT that has these `columns`. */
  write(select: string, columns: readonly Column[], shape: Shape): Promise<DataFile[]> {
    const rows = this.asStored(select, columns);
    return this.store(async (directory) => {
      if (this.partitions.length === 0)
        return this.copy(rows, directory, shape === 'bounded' ? [BOUNDED] : [], {});
      const whole = await this.consolidate(await this.copyPartitions(rows, directory), directory);
      return this.divide(whole, directory, shape);
    });
  }

  /** Stores rows that have the table's columns and are all of one partition, in one file and in their order. */
  writePartition(select: string, values: PartitionValues): Promise<DataFile[]> {
    return this.store((directory) =>
      this.copy(this.asStored(select, this.layout.schema), directory, [], values),
    );
  }

  /** Stores a file with no rows, which no other method does. */
  writeEmpty(values: PartitionValues): Promise<DataFile[]> {
    const nothing = this.asStored('SELECT NULL WHERE false', []);
    return this.store(async (directory) =>
      (await this.copyAll(nothing, directory, [])).map((result) => ({ ...result, values })),
    );
  }

  private asStored(select: string, columns: readonly Column[]): string {
    const { schema } = this.layout;
    const conformed = `SELECT ${conform(columns, schema).join(', ')} FROM ${subquery(select)}`;
    const stored = schema.map(
      (column) => `${encode(identifier(column.name), column)} AS ${identifier(column.name)}`,
    );
    return `SELECT ${stored.join(', ')} FROM (${conformed})`;
  }

  private async store(make: (directory: string) => Promise<LocalFile[]>): Promise<DataFile[]> {
    const staging = await this.folder.storage.stage(this.folder.root);
    try {
      const moves = (await make(staging.directory)).map((local) => {
        const file = this.describe(local);
        return { file, localPath: local.filename, path: this.folder.path(file.path) };
      });
      for (const { file } of moves) this.written.add(file.path);
      await staging.keep(moves);
      return moves.map(({ file }) => file);
    } finally {
      await staging.close();
    }
  }

  /** Removes what has been written, apart from `kept`. */
  async discard(kept: readonly DataFile[] = []): Promise<void> {
    const keptPaths = new Set(kept.map(({ path }) => path));
    const unwanted = [...this.written].filter((path) => !keptPaths.has(path));
    await this.folder.storage.remove(unwanted.map((path) => this.folder.path(path)));
    for (const path of unwanted) this.written.delete(path);
  }

  private async copy(
    select: string,
    directory: string,
    options: string[],
    values: PartitionValues,
  ): Promise<LocalFile[]> {
    const results = await this.copyAll(select, directory, options);
    return results.filter(({ count }) => Number(count) > 0).map((result) => ({ ...result, values }));
  }

  private copyAll(select: string, directory: string, options: string[]): Promise<CopyResult[]> {
    const target = literal(join(directory, randomUUID()));
    const all = ['FORMAT parquet', 'COMPRESSION snappy', 'RETURN_STATS', ...options];
    return this.session.rows<CopyResult>(`COPY (${select}) TO ${target} (${all.join(', ')})`);
  }

  private async copyPartitions(select: string, directory: string): Promise<LocalFile[]> {
    // The files land side by side: DuckDB's own folder names can be too long, or collide, on some file systems.
    const options = [
      `PARTITION_BY (${identifiers(this.layout.partitionBy)})`,
      'WRITE_PARTITION_COLUMNS',
      'HIVE_FILE_PATTERN false',
      "FILENAME_PATTERN '{uuid}'",
    ];
    return (await this.copy(select, directory, options, {})).map((file) => {
      const keys = new Map(file.partition_keys?.map(({ key, value }) => [key, value]));
      const values = this.partitions.map(
        (column) => [column.name, serializePartitionValue(column, keys.get(column.name) ?? null)] as const,
      );
      return { ...file, values: Object.fromEntries(values) };
    });
  }

  /** With more partitions than it keeps open, DuckDB leaves each in pieces. This joins them, a batch at a time. */
  private async consolidate(files: LocalFile[], directory: string): Promise<LocalFile[]> {
    const groups = groupByPartition(files, this.partitions, ({ values }) => values);
    const whole = groups.filter((group) => group.length === 1).flat();
    const split = groups.filter((group) => group.length > 1);
    for (let start = 0; start < split.length; start += OPEN_PARTITIONS) {
      const pieces = split.slice(start, start + OPEN_PARTITIONS).flat();
      whole.push(...(await this.copyPartitions(this.rowsOf(pieces), directory)));
    }
    return whole;
  }

  /** Cuts up the partitions that are too large for one file. The rest, nearly always most, are written only once. */
  private async divide(files: LocalFile[], directory: string, shape: Shape): Promise<LocalFile[]> {
    const limit = shape === 'bounded' ? BOUNDED : `FILE_SIZE_BYTES ${TARGET_FILE_BYTES}`;
    const divided: LocalFile[] = [];
    for (const file of files) {
      const isLarge =
        shape === 'bounded'
          ? Number(file.count) > BOUNDED_FILE_ROWS
          : Number(file.file_size_bytes) > 2 * TARGET_FILE_BYTES;
      divided.push(
        ...(isLarge ? await this.copy(this.rowsOf([file]), directory, [limit], file.values) : [file]),
      );
    }
    return divided;
  }

  private rowsOf(files: LocalFile[]): string {
    const paths = files.map(({ filename }) => filename);
    return `FROM ${readParquet(paths, this.layout.schema, ({ name }) => name)}`;
  }

  private describe({ count, file_size_bytes, column_statistics, values }: LocalFile): DataFile {
    const parts = [
      ...(this.subfolder ? [this.subfolder] : this.folders.path(this.partitions, values)),
      `${OWN_FILE_PREFIX}${randomUUID()}.parquet`,
    ];
    const path = parts.join('/');
    const rows = Number(count);
    const leaves = column_statistics.map(({ key, value }): [string, LeafStatistics] => [
      key,
      Object.fromEntries(value.map((entry) => [entry.key, entry.value])),
    ]);
    const add = {
      path: encodeURI(path),
      partitionValues: values,
      size: Number(file_size_bytes),
      modificationTime: Date.now(),
      dataChange: true,
      stats: fileStatistics(this.layout, rows, new Map(leaves)),
    };
    return { path, rows, add };
  }
}
