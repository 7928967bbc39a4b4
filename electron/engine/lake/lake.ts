import type { Database } from '../compute/database.ts';
import type { Storage } from '../storage/storage.ts';
import { isExternal, isValidName, type TableName, tableName } from '../table-name.ts';
import { AttachedTable } from './external/attached-table.ts';
import type { Attachments } from './external/attachments.ts';
import { listLog } from './log/entries.ts';
import { hasCommit, lastCheckpointed } from './log/recent.ts';
import type { Snapshot } from './snapshot.ts';
import { Table } from './table.ts';
import { TableFolder } from './table-folder.ts';
import { hasView, readView, removeTableBehindView, removeView, type View, writeView } from './view.ts';

/** The Delta tables and views in a storage, each at `<schema>/<table>/`. */
export class Lake {
  private readonly handles = new Map<TableName, Table>();

  /** `database` reads and writes checkpoints. */
  constructor(
    private readonly storage: Storage,
    private readonly database: Database,
    readonly attachments?: Attachments,
  ) {}

  /** The tables that have a commit, the views and the attached tables, sorted. With `among`, no other is looked at. */
  async tables(among?: ReadonlySet<string>): Promise<TableName[]> {
    const isWanted = (name: TableName) => among?.has(name) ?? true;
    const names = [...((await this.attachments?.all())?.keys() ?? [])].filter(isWanted);
    for (const schema of await this.namesIn('')) {
      const candidates = (await this.namesIn(schema))
        .map((table) => tableName(schema, table))
        .filter(isWanted);
      const exists = await Promise.all(
        candidates.map(async (name) => (await this.hasLog(name)) || this.isView(name)),
      );
      names.push(...candidates.filter((_, index) => exists[index]));
    }
    return [...new Set(names)].sort();
  }

  /** What a name means now. While a model changes from one kind to the other both exist, and the view counts. */
  async latest(name: TableName): Promise<Snapshot | View | undefined> {
    return (await this.view(name)) ?? this.table(name).latest();
  }

  view(name: TableName): Promise<View | undefined> {
    return readView(this.folder(name));
  }

  isView(name: TableName): Promise<boolean> {
    return hasView(this.folder(name));
  }

  /** A table of that name is deleted, with its history. */
  async publishView(name: TableName, view: View): Promise<void> {
    await writeView(this.folder(name), view);
    await removeTableBehindView(this.folder(name));
  }

  async removeView(name: TableName): Promise<void> {
    if (await this.isView(name)) await removeView(this.folder(name));
  }

  table(name: TableName): Table {
    const attachments = isExternal(name) && this.attachments;
    const table =
      this.handles.get(name) ??
      (attachments ? new AttachedTable(this.folder(name), attachments) : new Table(this.folder(name)));
    this.handles.set(name, table);
    return table;
  }

  /** A log that cannot be listed counts: the fault then shows on that table, and not on the whole lake. */
  private async hasLog(name: TableName): Promise<boolean> {
    const folder = this.folder(name);
    try {
      if ((await hasCommit(folder, 0)) || (await lastCheckpointed(folder)) !== undefined) return true;
      const { commits, checkpoints } = await listLog(folder);
      return commits.length + checkpoints.length > 0;
    } catch {
      return true;
    }
  }

  private folder(name: TableName): TableFolder {
    return new TableFolder(name, this.storage, this.database);
  }

  private async namesIn(folder: string): Promise<string[]> {
    return (await this.storage.list(folder)).folders.filter(isValidName);
  }
}
