import { Database } from '../../compute/database.ts';
import { spillDirectory } from '../../workspace/lakehouse.ts';
import { loadSettings } from '../../workspace/settings.ts';

/** The console's own DuckDB, so that a runaway query takes no memory or thread from a pipeline's allowance. */
export class ConsoleDatabase {
  private opening?: Promise<Database>;
  private applied = '{}';

  constructor(private readonly root: string) {}

  /** The instance, under the limits that tarn.yml has now. */
  async get(): Promise<Database> {
    const { limits } = await loadSettings(this.root);
    this.opening ??= spillDirectory(this.root).then((folder) =>
      Database.open({ spillDirectory: folder, searchDirectory: this.root }),
    );
    const database = await this.opening;
    if (JSON.stringify(limits) !== this.applied) {
      await database.setLimits(limits);
      this.applied = JSON.stringify(limits);
    }
    return database;
  }

  async close(): Promise<void> {
    (await this.opening?.catch(() => undefined))?.close();
  }
}
