import { z } from 'zod';
import type { Database } from '../../compute/database.ts';
import { isS3Address } from '../../storage/s3/address.ts';
import { isValidName, NAME_RULE, type TableName, tableName } from '../../table-name.ts';
import { LOG_FOLDER } from '../log/entries.ts';
import { AttachedFolder, type StorageAt } from './attached-folder.ts';
import { deltaSource } from './delta-source.ts';
import { parquetFolderReader } from './parquet-folder.ts';
import { presentSource, type Source } from './source.ts';

const attachment = z.strictObject({
  location: z.string().min(1).describe('A folder, absolute or from the workspace, or s3://bucket/prefix.'),
  format: z.enum(['delta', 'iceberg', 'parquet']),
});

export const externalSettings = z
  .record(z.string().refine(isValidName, NAME_RULE), attachment)
  .default({})
  .describe("Other people's tables, by name. Each is read as external.NAME, and never written to.");

export type Attachment = z.infer<typeof attachment>;

/** The tables that a workspace has attached. `declared` is asked each time, so a change needs no restart. */
export class Attachments {
  private readonly opened = new Map<TableName, { key: string; source: Source; isRemote: boolean }>();

  constructor(
    private readonly declared: () => Promise<Record<string, Attachment>>,
    private readonly storageAt: StorageAt,
    private readonly database: Database,
  ) {}

  async all(): Promise<Map<TableName, Attachment>> {
    const entries = Object.entries(await this.declared());
    return new Map(entries.map(([name, each]) => [tableName('external', name), each]));
  }

  async source(name: TableName): Promise<Source | undefined> {
    const declared = (await this.all()).get(name);
    if (!declared) return undefined;
    const key = JSON.stringify(declared);
    const known = this.opened.get(name);
    if (known?.key === key) return known.source;
    const source = await this.open(name, declared);
    this.opened.set(name, { key, source, isRemote: isS3Address(declared.location) });
    return source;
  }

  /** Known once the table has been read. */
  isRemote(name: TableName): boolean {
    return this.opened.get(name)?.isRemote ?? false;
  }

  async formatAt(location: string): Promise<Attachment['format']> {
    const { isIcebergTable, splitMetadataLocation } = await import('../iceberg/reader.ts');
    if (splitMetadataLocation(location)) return 'iceberg';
    const storage = await this.storageAt(location);
    if ((await storage.list('')).folders.includes(LOG_FOLDER)) return 'delta';
    return (await isIcebergTable(storage)) ? 'iceberg' : 'parquet';
  }

  async open(name: TableName, { location, format }: Attachment): Promise<Source> {
    const { database, storageAt } = this;
    const storage = await storageAt(location);
    const folder = new AttachedFolder(name, storage, database, storageAt);
    if (format === 'delta') return deltaSource(folder);
    if (format === 'parquet') return presentSource(folder, parquetFolderReader(storage, database));
    const { icebergReader, splitMetadataLocation } = await import('../iceberg/reader.ts');
    const pinned = splitMetadataLocation(location);
    const table = pinned ? await storageAt(pinned.folder) : storage;
    return presentSource(folder, icebergReader(table, database, pinned?.metadataFile));
  }
}
