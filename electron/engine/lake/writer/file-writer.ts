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

/** DuckDB's default for `partitioned_write_max_open_files`. */
const OPEN_PARTITIONS = 100;

/** Writes one commit's data files, and remembers them so that they can be taken back. */
export class FileWriter {
  private readonly written = new Set<string>();
  private readonly partitions: Column[];
  private readonly folders: PartitionFolders;

  constructor(
    private readonly folder: TableFolder,
    private readonly session: Session,
    private readonly layout: Layout,
    existing: readonly DataFile[],
  ) {
    this.partitions = partitionColumns(layout);
    this.folders = new PartitionFolders(this.partitions.length > 0 ? existing : []);
  }

  /** Stores the rows of a SELECT that has these `columns`. */
  async write(select: string, columns: readonly Column[], shape: Shape): Promise<DataFile[]> {
    const { schema } = this.layout;
    const conformed = `SELECT ${conform(columns, schema).join(', ')} FROM ${subquery(select)}`;
    const stored = schema.map(
      (column) => `${encode(identifier(column.name), column)} AS ${identifier(column.name)}`,
    );
    const staging = await this.folder.storage.stage(this.folder.root);
    try {
      const copied = await this.copy(
        `SELECT ${stored.join(', ')} FROM (${conformed})`,
        staging.directory,
        shape,
      );
      const moves = (await this.consolidate(copied, staging.directory)).map((local) => {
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

  private async copy(select: string, directory: string, shape: Shape): Promise<LocalFile[]> {
    const options = ['FORMAT parquet', 'COMPRESSION snappy', 'RETURN_STATS'];
    if (this.partitions.length > 0) {
      // The files land side by side: DuckDB's own folder names can be too long, or collide, on some file systems.
      const names = identifiers(this.layout.partitionBy);
      options.push(`PARTITION_BY (${names})`, 'WRITE_PARTITION_COLUMNS', 'HIVE_FILE_PATTERN false');
      options.push("FILENAME_PATTERN '{uuid}'");
    } else if (shape === 'bounded') {
      options.push('ROW_GROUPS_PER_FILE 2');
    }
    const target = literal(join(directory, randomUUID()));
    const results = await this.session.rows<CopyResult>(
      `COPY (${select}) TO ${target} (${options.join(', ')})`,
    );
    return results
      .filter(({ count }) => Number(count) > 0)
      .map((result) => {
        const keys = new Map(result.partition_keys?.map(({ key, value }) => [key, value]));
        const values = this.partitions.map(
          (column) => [column.name, serializePartitionValue(column, keys.get(column.name) ?? null)] as const,
        );
        return { ...result, values: Object.fromEntries(values) };
      });
  }

  /** With more partitions than it keeps open, DuckDB leaves each in pieces. This joins them, a batch at a time. */
  private async consolidate(files: LocalFile[], directory: string): Promise<LocalFile[]> {
    if (this.partitions.length === 0) return files;
    const groups = groupByPartition(files, this.partitions, ({ values }) => values);
    const whole = groups.filter((group) => group.length === 1).flat();
    const split = groups.filter((group) => group.length > 1);
    for (let start = 0; start < split.length; start += OPEN_PARTITIONS) {
      const pieces = split
        .slice(start, start + OPEN_PARTITIONS)
        .flatMap((group) => group.map(({ filename }) => filename));
      const rows = `FROM ${readParquet(pieces, this.layout.schema, ({ name }) => name)}`;
      whole.push(...(await this.copy(rows, directory, 'bounded')));
    }
    return whole;
  }

  private describe({ count, file_size_bytes, column_statistics, values }: LocalFile): DataFile {
    const parts = [
      ...this.folders.path(this.partitions, values),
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
