import { messageOf, TarnError } from '../../errors.ts';
import type { Snapshot } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import { readCheckpoint } from './checkpoint.ts';
import {
  type Checkpoint,
  damagedLog,
  type Entry,
  type Listing,
  listLog,
  logPath,
  readEntry,
} from './entries.ts';
import { replay } from './replay.ts';

/** A snapshot, and the tag of the log file that it ends at. */
interface Head {
  snapshot: Snapshot;
  tag: string | undefined;
}

/** Reads a table's log into snapshots. It remembers the newest, and then reads only what has been added. */
export class Log {
  private head: Head | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(readonly folder: TableFolder) {}

  latest(): Promise<Snapshot | undefined> {
    // A caller cannot share a refresh that began before it asked, which might miss a commit it knows of.
    const refreshed = this.queue.then(async () => {
      this.head = await this.refresh();
      return this.head?.snapshot;
    });
    this.queue = refreshed.catch(() => undefined);
    return refreshed;
  }

  /** The version must be one that `listing` can rebuild. */
  async at(version: number, listing: Listing): Promise<Snapshot> {
    return (await this.load(version, listing)).snapshot;
  }

  /** The snapshot that a commit just made, even if another writer has already followed it. */
  async after(parent: Snapshot | undefined, entry: Entry): Promise<Snapshot> {
    const snapshot = await replay(this.folder, parent, [entry]);
    // Failing to remember a commit must not make it look as if the commit failed.
    const file = await this.folder.storage.stat(logPath(this.folder, entry.version)).catch(() => undefined);
    this.head = { snapshot, tag: file?.tag };
    return snapshot;
  }

  private async refresh(): Promise<Head | undefined> {
    const { folder, head } = this;
    if (head && (await this.stillStands(head))) {
      const entries: Entry[] = [];
      for (let entry; (entry = await readEntry(folder, head.snapshot.version + entries.length + 1));) {
        entries.push(entry);
      }
      if (entries.length === 0) return head;
      return { snapshot: await replay(folder, head.snapshot, entries), tag: entries.at(-1)?.tag };
    }
    const listing = await listLog(folder);
    const newest = Math.max(listing.commits.at(-1) ?? -1, listing.checkpoints.at(-1)?.version ?? -1);
    return newest < 0 ? undefined : this.load(newest, listing);
  }

  /** False once the table has been deleted or recreated, or its log cleaned up past this point. */
  private async stillStands({ snapshot, tag }: Head): Promise<boolean> {
    const file = await this.folder.storage.stat(logPath(this.folder, snapshot.version));
    return file !== undefined && file.tag === tag;
  }

  private async load(version: number, { checkpoints }: Listing): Promise<Head> {
    const { folder } = this;
    const { start, problem } = await this.newestReadable(
      checkpoints.filter((each) => each.version <= version),
    );
    const entries: Entry[] = start ? [start] : [];
    for (let next = (start?.version ?? -1) + 1; next <= version; next++) {
      const entry = await readEntry(folder, next);
      if (!entry) throw damagedLog(folder, problem ?? `version ${next} is missing`);
      entries.push(entry);
    }
    return { snapshot: await replay(folder, undefined, entries), tag: entries.at(-1)?.tag };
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
        return { start: { version, timestamp, actions, tag: entry?.tag }, problem };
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
