import { randomUUID } from 'node:crypto';
import { identifier, subquery } from '../../compute/sql.ts';
import type { Backend, Shape, Spread, WrittenFile } from '../backend.ts';
import { partitionColumns, PartitionFolders, type PartitionValues } from '../partitions.ts';
import { OWN_FILE_PREFIX } from '../scan.ts';
import type { Column } from '../schema/column-type.ts';
import type { DataFile, Layout } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import { fileStatistics } from './statistics.ts';

/** Writes one commit's data files, and remembers them so that they can be taken back. */
export class FileWriter {
  private written = new Set<string>();
  private subfolder: string | undefined;
  private readonly partitions: Column[];
  private readonly folders: PartitionFolders;

  constructor(
    private readonly folder: TableFolder,
    readonly backend: Backend,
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
    const writer = new FileWriter(this.folder, this.backend, { ...this.layout, schema }, []);
    writer.written = this.written;
    writer.subfolder = subfolder;
    return writer;
  }

  /** Stores the rows of a SELECT that has these `columns`. */
  write(select: string, columns: readonly Column[], kind: Spread): Promise<DataFile[]> {
    return this.store(select, columns, { kind });
  }

  /** Stores rows that have the table's columns and are all of one partition: by default in one file and in their order. */
  writePartition(
    select: string,
    values: PartitionValues,
    kind: 'partition' | 'bounded' = 'partition',
  ): Promise<DataFile[]> {
    return this.store(select, this.layout.schema, { kind, values });
  }

  /** Stores a file with no rows, which no other method does. */
  writeEmpty(values: PartitionValues): Promise<DataFile[]> {
    return this.store('SELECT NULL WHERE false', [], { kind: 'empty', values });
  }

  /** Removes what has been written, apart from `kept`. */
  async discard(kept: readonly DataFile[] = []): Promise<void> {
    const keptPaths = new Set(kept.map(({ path }) => path));
    const unwanted = [...this.written].filter((path) => !keptPaths.has(path));
    await this.folder.storage.remove(unwanted.map((path) => this.folder.path(path)));
    for (const path of unwanted) this.written.delete(path);
  }

  private async store(rows: string, columns: readonly Column[], shape: Shape): Promise<DataFile[]> {
    const { backend, folder, layout } = this;
    const conformed = `SELECT ${backend.conform(columns, layout.schema).join(', ')} FROM ${subquery(rows)}`;
    const stored = layout.schema.map(
      (column) => `${backend.encode(identifier(column.name), column)} AS ${identifier(column.name)}`,
    );
    const select = `SELECT ${stored.join(', ')} FROM (${conformed})`;
    const files: DataFile[] = [];
    await backend.writeFiles(folder, { select, layout, shape }, (written) => {
      const file = this.describe(written);
      files.push(file);
      this.written.add(file.path);
      return folder.path(file.path);
    });
    return files;
  }

  private describe({ rows, size, values, leaves }: WrittenFile): DataFile {
    const parts = [
      ...(this.subfolder ? [this.subfolder] : this.folders.path(this.partitions, values)),
      `${OWN_FILE_PREFIX}${randomUUID()}.parquet`,
    ];
    const path = parts.join('/');
    const add = {
      path: encodeURI(path),
      partitionValues: values,
      size,
      modificationTime: Date.now(),
      dataChange: true,
      stats: fileStatistics(this.layout, rows, leaves),
    };
    return { path, rows, add };
  }
}
