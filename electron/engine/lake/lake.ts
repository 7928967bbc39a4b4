import type { Database } from '../compute/database.ts';
import type { Storage } from '../storage/storage.ts';
import { isValidName, type TableName, tableName } from '../table-name.ts';
import { listLog } from './log/entries.ts';
import { Table } from './table.ts';
import { TableFolder } from './table-folder.ts';

/** The Delta tables in a storage, each at `<schema>/<table>/`. */
export class Lake {
  private readonly handles = new Map<TableName, Table>();

  /** `database` reads and writes checkpoints. */
  constructor(
    private readonly storage: Storage,
    private readonly database: Database,
  ) {}

  /** The tables that have a commit, sorted. */
  async tables(): Promise<TableName[]> {
    const names: TableName[] = [];
    for (const schema of await this.namesIn('')) {
      const candidates = (await this.namesIn(schema)).map((table) => tableName(schema, table));
      const isTable = await Promise.all(candidates.map((name) => this.hasLog(name)));
      names.push(...candidates.filter((_, index) => isTable[index]));
    }
    return [...new Set(names)].sort();
  }

  table(name: TableName): Table {
    const table = this.handles.get(name) ?? new Table(this.folder(name));
    this.handles.set(name, table);
    return table;
  }

  /** A log that cannot be listed counts: the fault then shows on that table, and not on the whole lake. */
  private hasLog(name: TableName): Promise<boolean> {
    return listLog(this.folder(name)).then(
      ({ commits, checkpoints }) => commits.length + checkpoints.length > 0,
      () => true,
    );
  }

  private folder(name: TableName): TableFolder {
    return new TableFolder(name, this.storage, this.database);
  }

  private async namesIn(folder: string): Promise<string[]> {
    return (await this.storage.list(folder)).folders.filter(isValidName);
  }
}
