import type { Database } from '../compute/database.ts';
import type { Storage } from '../storage/storage.ts';
import { splitTableName, type TableName } from '../table-name.ts';

export function isAbsoluteAddress(path: string): boolean {
  return /^(\/|[a-z][\w+.-]*:\/)/i.test(path);
}

/** Where one table's files are, and the means to read them. */
export class TableFolder {
  readonly root: string;
  /** Tarn only reads an attached table, which may therefore use more of Delta's features. */
  readonly isAttached: boolean = false;

  constructor(
    readonly name: TableName,
    readonly storage: Storage,
    readonly database: Database,
  ) {
    const { schema, table } = splitTableName(name);
    this.root = `${schema}/${table}`;
  }

  /** The storage path of a file in the table. */
  path(relative: string): string {
    return `${this.root}/${relative}`;
  }

  /** The full address of a file in the table, for an engine that reads it where it is. */
  locate(relative: string): string {
    return this.storage.locate(this.path(relative));
  }

  localPaths(files: readonly { path: string }[]): Promise<string[]> {
    return this.storage.localPaths(files.map(({ path }) => this.path(path)));
  }
}
