import { messageOf, TarnError } from '../../errors.ts';
import type { Snapshot } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import { readCheckpoint } from './checkpoint.ts';
import { dataVersionAt } from './data-version.ts';
import {
  type Checkpoint,
  damagedLog,
  type Entry,
  type Listing,
  listLog,
  logPath,
  readEntry,
} from './entries.ts';
import { checkpointAt, findEnd } from './recent.ts';
import { replay } from './replay.ts';

/** A snapshot, and the tag of the log file that it ends at. */
interface Head {
  snapshot: Snapshot;
  tag: string | undefined;
}

/** Further behind than this, starting again from the last checkpoint is quicker than catching up. */
const MAX_CATCH_UP = 30;

/** Enough for `changes()` to find the version that a model last read. */
const REMEMBERED = 8;

/** Reads a table's log into snapshots. It remembers the newest, and then reads only what has been added. */
export class Log {
  private head: Head | undefined;
  private readonly recent = new Map<number, Head>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(readonly folder: TableFolder) {}

  latest(): Promise<Snapshot | undefined> {
    // A caller cannot share a refresh that began before it asked, which might miss a commit it knows of.
    const refreshed = this.queue.then(async () => {
      this.remember(await this.refresh());
      return this.head?.snapshot;
    });
    this.queue = refreshed.catch(() => undefined);
    return refreshed;
  }

  /** The version must be one that `listing` can rebuild. */
  async at(version: number, listing: Listing): Promise<Snapshot> {
    return (await this.load(version, listing)).snapshot;
  }

  /** A version from memory, or from the checkpoint that `interval` puts before it. Undefined if that takes a listing. */
  async nearby(version: number, interval: number): Promise<Snapshot | undefined> {
    const known = this.recent.get(version);
    if (known && (await this.stillStands(known))) return known.snapshot;
    return (await this.loadFrom(version - (version % interval), version))?.snapshot;
  }

  /** The snapshot that a commit just made, even if another writer has already followed it. */
  async after(parent: Snapshot | undefined, entry: Entry): Promise<Snapshot> {
    const snapshot = await replay(this.folder, parent, [entry]);
    // Failing to remember a commit must not make it look as if the commit failed.
    const file = await this.folder.storage.stat(logPath(this.folder, entry.version)).catch(() => undefined);
    this.remember({ snapshot, tag: file?.tag });
    return snapshot;
  }

  private remember(head: Head | undefined): void {
    this.head = head;
    if (!head) return;
    this.recent.delete(head.snapshot.version);
    this.recent.set(head.snapshot.version, head);
    for (const version of [...this.recent.keys()].slice(0, -REMEMBERED)) this.recent.delete(version);
  }

  private async refresh(): Promise<Head | undefined> {
    const { folder, head } = this;
    if (head && (await this.stillStands(head))) {
      const { snapshot } = head;
      const entries = await this.entriesAfter(snapshot.version, MAX_CATCH_UP);
      if (entries.length === 0) return head;
      if (entries.length < MAX_CATCH_UP)
        return { snapshot: await replay(folder, snapshot, entries), tag: entries.at(-1)?.tag };
    }
    const end = await findEnd(folder);
    const found = end && (await this.loadFrom(end.checkpoint, end.newest));
    if (found) return found;
    const listing = await listLog(folder);
    const newest = Math.max(listing.commits.at(-1) ?? -1, listing.checkpoints.at(-1)?.version ?? -1);
    return newest < 0 ? undefined : this.load(newest, listing);
  }

  /** False once the table has been deleted or recreated, or its log cleaned up past this point. */
  private async stillStands({ snapshot, tag }: Head): Promise<boolean> {
    const file = await this.folder.storage.stat(logPath(this.folder, snapshot.version));
    return file !== undefined && file.tag === tag;
  }

  /** It stops early at a version that is not there. */
  private async entriesAfter(version: number, limit: number): Promise<Entry[]> {
    const entries: Entry[] = [];
    while (entries.length < limit) {
      const entry = await readEntry(this.folder, version + entries.length + 1);
      if (!entry) break;
      entries.push(entry);
    }
    return entries;
  }

  /** Undefined unless that checkpoint and the commits after it are all there. Version 0 needs no checkpoint. */
  private async loadFrom(checkpoint: number, version: number): Promise<Head | undefined> {
    const { start, problem } = await this.newestReadable(checkpoint > 0 ? [checkpointAt(checkpoint)] : []);
    const built = problem ? undefined : await this.build(start, version);
    return built && 'snapshot' in built ? built : undefined;
  }

  private async load(version: number, { checkpoints }: Listing): Promise<Head> {
    const { start, problem } = await this.newestReadable(
      checkpoints.filter((each) => each.version <= version),
    );
    const built = await this.build(start, version);
    if ('missing' in built) throw damagedLog(this.folder, problem ?? `version ${built.missing} is missing`);
    return built;
  }

  private async build(start: Entry | undefined, version: number): Promise<Head | { missing: number }> {
    const reached = start?.version ?? -1;
    const later = await this.entriesAfter(reached, version - reached);
    if (reached + later.length < version) return { missing: reached + later.length + 1 };
    const entries = start ? [start, ...later] : later;
    return { snapshot: await replay(this.folder, undefined, entries), tag: entries.at(-1)?.tag };
  }

  /** A checkpoint only saves time, so one that cannot be read is passed over. */
  private async newestReadable(checkpoints: Checkpoint[]): Promise<{ start?: Entry; problem?: string }> {
    let problem: string | undefined;
    for (const checkpoint of checkpoints.toReversed()) {
      const { version } = checkpoint;
      const entry = await readEntry(this.folder, version);
      try {
        const actions = await readCheckpoint(this.folder, checkpoint);
        const timestamp = entry?.timestamp ?? (await this.writtenAt(checkpoint));
        const dataVersion = entry ? await dataVersionAt(this.folder, entry) : version;
        return { start: { version, dataVersion, timestamp, actions, tag: entry?.tag }, problem };
      } catch (error) {
        problem ??= `the checkpoint of version ${version} cannot be read (${messageOf(error)})`;
      }
    }
    return { problem };
  }

  private async writtenAt({ files: [first] }: Checkpoint): Promise<Date> {
    const file = first && (await this.folder.storage.stat(this.folder.path(first.path)));
    if (!file) throw new TarnError('storage', 'It has been removed.');
    return file.modified;
  }
}
