import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Session } from '../../compute/session.ts';
import { identifier, identifiers, literal } from '../../compute/sql.ts';
import type { FileRequest, Shape, WrittenFile } from '../backend.ts';
import {
  groupByPartition,
  partitionColumns,
  type PartitionValues,
  serializePartitionValue,
} from '../partitions.ts';
import { readColumns } from '../read-files.ts';
import type { Column } from '../schema/column-type.ts';
import { storedColumns } from '../schema/stored-type.ts';
import type { Layout } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import { BOUNDED_FILE_ROWS, SMALL_FILE_SHARE, TARGET_FILE_BYTES } from './file-sizes.ts';
import { startFileNumbers } from './row-counters.ts';
import type { LeafStatistics } from './statistics.ts';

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

const BOUNDED = 'ROW_GROUPS_PER_FILE 2';
const SIZED = `FILE_SIZE_BYTES ${TARGET_FILE_BYTES}`;

/** DuckDB's default for `partitioned_write_max_open_files`. */
const OPEN_PARTITIONS = 100;

/** Has DuckDB write the files on this machine, then moves them into storage. */
export async function copyFiles(
  session: Session,
  folder: TableFolder,
  { select, layout, shape }: FileRequest,
  place: (file: WrittenFile) => string,
): Promise<void> {
  const staging = await folder.storage.stage(folder.root);
  try {
    const files = await new Copier(session, layout, staging.directory).write(select, shape);
    await staging.keep(files.map((file) => ({ localPath: file.filename, path: place(describe(file)) })));
  } finally {
    await staging.close();
  }
}

function describe({ count, file_size_bytes, column_statistics, values }: LocalFile): WrittenFile {
  const leaves = column_statistics.map(({ key, value }): [string, LeafStatistics] => [
    key,
    Object.fromEntries(value.map((entry) => [entry.key, entry.value])),
  ]);
  return { rows: Number(count), size: Number(file_size_bytes), values, leaves: new Map(leaves) };
}

function alias(index: number): string {
  return `__tarn_key_${index}`;
}

class Copier {
  private readonly partitions: Column[];

  constructor(
    private readonly session: Session,
    private readonly layout: Layout,
    private readonly directory: string,
  ) {
    this.partitions = partitionColumns(layout);
  }

  async write(select: string, shape: Shape): Promise<LocalFile[]> {
    if (shape.kind === 'empty')
      return (await this.copyAll(select, [])).map((result) => ({ ...result, values: shape.values }));
    const options = shape.kind === 'bounded' ? [BOUNDED] : [];
    if ('values' in shape) return this.copy(select, options, shape.values);
    if (this.partitions.length === 0) return this.copy(select, options, {});
    if (shape.kind === 'uniform') return this.copyUniform(select);
    return this.divide(await this.consolidate(await this.copyPartitions(select, shape), shape));
  }

  private async copy(select: string, options: string[], values: PartitionValues): Promise<LocalFile[]> {
    const results = await this.copyAll(select, options);
    return results.filter(({ count }) => Number(count) > 0).map((result) => ({ ...result, values }));
  }

  private copyAll(select: string, options: string[]): Promise<CopyResult[]> {
    const target = literal(join(this.directory, randomUUID()));
    const all = ['FORMAT parquet', 'COMPRESSION snappy', 'RETURN_STATS', ...options];
    return this.session.rows<CopyResult>(`COPY (${select}) TO ${target} (${all.join(', ')})`);
  }

  private async copyPartitions(select: string, shape: Shape): Promise<LocalFile[]> {
    const { partitionBy } = this.layout;
    const keys = partitionBy.map(identifier);
    if (shape.kind === 'bounded') keys.push(await startFileNumbers(this.session, partitionBy));
    // DuckDB leaves the columns that it partitions by out of the files, so it is given copies.
    const keyed = `SELECT *, ${keys.map((key, index) => `${key} AS ${alias(index)}`).join(', ')} FROM (${select})`;
    // The files land side by side: DuckDB's own folder names can be too long, or collide, on some file systems.
    const options = [
      `PARTITION_BY (${keys.map((_, index) => alias(index)).join(', ')})`,
      'HIVE_FILE_PATTERN false',
      "FILENAME_PATTERN '{uuid}'",
    ];
    return (await this.copy(keyed, options, {})).map((file) => {
      const texts = new Map(file.partition_keys?.map(({ key, value }) => [key, value]));
      return { ...file, values: this.partitionValues((index) => texts.get(alias(index))) };
    });
  }

  /** Sorting rows into partitions makes a write half as slow again, so this first tries without, and checks. */
  private async copyUniform(select: string): Promise<LocalFile[]> {
    const files = await this.copy(select, [SIZED], {});
    if (files.length === 0) return files;
    const { partitionBy } = this.layout;
    const texts = partitionBy.map((name, index) => `CAST(${identifier(name)} AS VARCHAR) AS ${alias(index)}`);
    const [only, another] = await this.session.rows<Record<string, string | null>>(
      `SELECT ${texts.join(', ')} FROM (SELECT DISTINCT ${identifiers(partitionBy)} FROM (${this.rowsOf(files)}) LIMIT 2)`,
    );
    if (!only || another) return this.write(this.rowsOf(files), { kind: 'ordered' });
    const values = this.partitionValues((index) => only[alias(index)]);
    return files.map((file) => ({ ...file, values }));
  }

  private partitionValues(textOf: (index: number) => string | null | undefined): PartitionValues {
    return Object.fromEntries(
      this.partitions.map((column, index) => [
        column.name,
        serializePartitionValue(column, textOf(index) ?? null),
      ]),
    );
  }

  /** With more files than it keeps open, DuckDB leaves partitions in pieces. This joins them, a batch at a time. */
  private async consolidate(files: LocalFile[], shape: Shape): Promise<LocalFile[]> {
    const isPiece = ({ count }: LocalFile) =>
      shape.kind !== 'bounded' || Number(count) < BOUNDED_FILE_ROWS * SMALL_FILE_SHARE;
    const groups = groupByPartition(files.filter(isPiece), this.partitions, ({ values }) => values);
    const whole = [
      ...files.filter((file) => !isPiece(file)),
      ...groups.filter((group) => group.length === 1).flat(),
    ];
    const split = groups.filter((group) => group.length > 1);
    for (let start = 0; start < split.length; start += OPEN_PARTITIONS) {
      const pieces = split.slice(start, start + OPEN_PARTITIONS).flat();
      whole.push(...(await this.copyPartitions(this.rowsOf(pieces), shape)));
    }
    return whole;
  }

  /** Cuts up the partitions that are too large for one file. The rest, nearly always most, are written only once. */
  private async divide(files: LocalFile[]): Promise<LocalFile[]> {
    const divided: LocalFile[] = [];
    for (const file of files) {
      const isLarge = Number(file.file_size_bytes) > 2 * TARGET_FILE_BYTES;
      divided.push(...(isLarge ? await this.copy(this.rowsOf([file]), [SIZED], file.values) : [file]));
    }
    return divided;
  }

  private rowsOf(files: LocalFile[]): string {
    const paths = files.map(({ filename }) => filename);
    const rows = files.reduce((sum, { count }) => sum + Number(count), 0);
    const { schema } = this.layout;
    const list = schema.map(({ name }, index) => `c${index} AS ${identifier(name)}`);
    return `SELECT ${list.join(', ')} FROM ${readColumns(paths, storedColumns(schema), rows)}`;
  }
}
