import { AccessDenied } from './s3/failure.ts';
import type { FileInfo, SharedStaging, Staging, Storage, StoredFile } from './storage.ts';

/** In the lake's main location: each layer that is kept elsewhere, and its address. */
export const LAYERS_FILE = '_tarn_layers.json';

/**
 * A lake with some schemas in other places. Each keeps its folder name there, so a layer's location is a lake
 * in its own right, for someone who may read nothing else.
 */
export class LayeredStorage implements Storage {
  private announced?: Promise<void>;

  constructor(
    private readonly main: Storage,
    private readonly layers: ReadonlyMap<string, Storage>,
  ) {}

  locate(path: string): string {
    return this.home(path).locate(path);
  }

  stat(path: string): Promise<FileInfo | undefined> {
    return this.home(path).stat(path);
  }

  read(path: string): Promise<StoredFile | undefined> {
    return this.home(path).read(path);
  }

  /** The root leaves out the places that these credentials may not see, unless that leaves nothing. */
  async list(folder: string): Promise<{ files: string[]; folders: string[] }> {
    if (folder) return this.home(folder).list(folder);
    const denials: AccessDenied[] = [];
    const visible = (storage: Storage, path: string) =>
      storage.list(path).catch((error: unknown) => {
        if (!(error instanceof AccessDenied)) throw error;
        denials.push(error);
        return { files: [], folders: [] };
      });
    const [root, ...layers] = await Promise.all([
      visible(this.main, ''),
      ...[...this.layers].map(async ([name, storage]) => {
        const { files, folders } = await visible(storage, name);
        return files.length + folders.length > 0 ? [name] : [];
      }),
    ]);
    const folders = [...root.folders.filter((name) => !this.layers.has(name)), ...layers.flat()].sort();
    if (folders.length === 0 && denials[0]) throw denials[0];
    return { files: root.files.filter((name) => name !== LAYERS_FILE), folders };
  }

  async *walk(folder: string): AsyncIterable<{ path: string } & FileInfo> {
    const home = this.home(folder);
    for await (const file of home.walk(folder)) {
      if (this.home(file.path) === home && file.path !== LAYERS_FILE) yield file;
    }
    if (!folder) for (const [name, storage] of this.layers) yield* storage.walk(name);
  }

  put(path: string, content: string): Promise<void> {
    return this.home(path).put(path, content);
  }

  async putIfAbsent(path: string, content: string): Promise<boolean> {
    const won = await this.home(path).putIfAbsent(path, content);
    // Someone who may write only to a layer can still commit there.
    await (this.announced ??= this.announce().catch(() => {}));
    return won;
  }

  async remove(paths: readonly string[]): Promise<void> {
    for (const [storage, own] of this.byHome(paths)) await storage.remove(own);
  }

  async localPaths(paths: readonly string[]): Promise<string[]> {
    const found = new Map<string | undefined, string>();
    for (const [storage, own] of this.byHome(paths)) {
      for (const [index, local] of (await storage.localPaths(own)).entries()) found.set(own[index], local);
    }
    return paths.flatMap((path) => found.get(path) ?? []);
  }

  stage(folder: string): Promise<Staging> {
    return this.home(folder).stage(folder);
  }

  stageShared(folder: string): Promise<SharedStaging> {
    return this.home(folder).stageShared(folder);
  }

  /** Lets a second machine find every layer from the main address. */
  private async announce(): Promise<void> {
    const addresses = [...this.layers].map(([name, storage]) => [name, storage.locate('')]);
    const content = `${JSON.stringify({ layers: Object.fromEntries(addresses) as unknown }, null, 2)}\n`;
    const before = await this.main.read(LAYERS_FILE);
    if (before?.content.toString() !== content) await this.main.put(LAYERS_FILE, content);
  }

  private home(path: string): Storage {
    return this.layers.get(path.split('/', 1)[0] ?? '') ?? this.main;
  }

  private byHome(paths: readonly string[]): [Storage, string[]][] {
    const homes = new Set(paths.map((path) => this.home(path)));
    return [...homes].map((storage) => [storage, paths.filter((path) => this.home(path) === storage)]);
  }
}
