import { posix } from 'node:path';
import { TarnError } from '../../errors.ts';
import type { TableFolder } from '../table-folder.ts';
import { type Manifest, readManifestList } from './manifests.ts';
import {
  METADATA_ENDING,
  METADATA_FOLDER,
  readMetadata,
  type TableMetadata,
  VERSION_HINT,
} from './metadata.ts';

/** The table property that marks metadata as Tarn's, and says which Delta version it was made from. */
export const DELTA_VERSION = 'tarn.delta-version';

/** Ten minutes' worth for a table that commits every 30 s, so a reader that has begun can finish. */
export const KEPT_VERSIONS = 20;

/** One published version. */
export interface Publication {
  number: number;
  metadata: TableMetadata;
  /** Left out if the manifest list is gone. */
  manifests?: Manifest[];
}

export function metadataName(number: number): string {
  return `v${number}.metadata.json`;
}

/** Each file that Tarn writes is named after the version that it was written for. */
function numberOf(name: string): number {
  return Number(/^v(\d+)[.-]/.exec(name)?.[1]);
}

/** A table's `metadata/` as it was listed at one moment. */
export class MetadataFolder {
  /** Newest first. */
  readonly versions: number[];

  private constructor(
    private readonly table: TableFolder,
    readonly names: ReadonlySet<string>,
  ) {
    const numbers = [...names].filter((name) => name === metadataName(numberOf(name))).map(numberOf);
    this.versions = numbers.sort((a, b) => b - a);
  }

  static async list(table: TableFolder): Promise<MetadataFolder> {
    return new MetadataFolder(table, new Set((await table.storage.list(table.path(METADATA_FOLDER))).files));
  }

  path(name: string): string {
    return this.table.path(`${METADATA_FOLDER}/${name}`);
  }

  /** `foreign` if another tool keeps Iceberg metadata here. */
  async newest(): Promise<Publication | 'foreign' | undefined> {
    const [number] = this.versions;
    if (number === undefined)
      return [...this.names].some((name) => METADATA_ENDING.test(name)) ? 'foreign' : undefined;
    const publication = await this.read(number);
    return DELTA_VERSION in publication.metadata.properties ? publication : 'foreign';
  }

  /** Points the hint at the newest version. True if it already did. */
  async settleHint(): Promise<boolean> {
    const { storage } = this.table;
    const wanted = String(this.versions[0]);
    if ((await storage.read(this.path(VERSION_HINT)))?.content.toString() === wanted) return true;
    await storage.put(this.path(VERSION_HINT), wanted);
    return false;
  }

  /**
   * Removes expired versions, with what killed or overtaken writers left for them. A version takes over manifests only
   * from the one before, so an old manifest that the oldest kept version does not use is used by none.
   */
  async tidy(): Promise<void> {
    const oldest = this.versions[KEPT_VERSIONS - 1];
    if (oldest === undefined || this.versions.length <= KEPT_VERSIONS) return;
    const { manifests = [] } = await this.read(oldest);
    const used = new Set(manifests.map(({ manifest_path }) => posix.basename(manifest_path)));
    await this.remove([...this.names].filter((name) => numberOf(name) < oldest && !used.has(name)));
  }

  /** The newest version goes last, since it is what shows the rest to be Tarn's. */
  async clear(): Promise<void> {
    const newest = metadataName(this.versions[0] ?? 0);
    await this.remove(
      [...this.names].filter((name) => name === VERSION_HINT || (numberOf(name) > 0 && name !== newest)),
    );
    await this.remove([newest]);
  }

  private remove(names: readonly string[]): Promise<void> {
    return this.table.storage.remove(names.map((name) => this.path(name)));
  }

  private async read(number: number): Promise<Publication> {
    const { storage } = this.table;
    try {
      const metadata = await readMetadata(storage, this.path(metadataName(number)));
      const list = posix.basename(metadata.snapshot?.['manifest-list'] ?? '');
      return {
        number,
        metadata,
        manifests: this.names.has(list) ? await readManifestList(storage, this.path(list)) : undefined,
      };
    } catch (cause) {
      if (!(cause instanceof TarnError) || cause.code !== 'invalid') throw cause;
      const hint = `Delete the table's ${METADATA_FOLDER} folder, which holds no rows, and run its pipeline.`;
      throw new TarnError('invalid', cause.message, { ...cause.problem, hint, cause });
    }
  }
}
