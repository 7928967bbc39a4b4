import { setTimeout as sleep } from 'node:timers/promises';
import type { AnySession } from '../../compute/any-session.ts';
import type { Engine } from '../../engines.ts';
import { isDiskFull, TarnError } from '../../errors.ts';
import { type Backend, dialectOf } from '../backend.ts';
import { publishIceberg } from '../iceberg/publish.ts';
import { isCheckpointDue, writeCheckpoint } from '../log/checkpoint.ts';
import { type Entry, writeEntry } from '../log/entries.ts';
import type { Log } from '../log/log.ts';
import { checkWritable } from '../log/protocol.ts';
import { hasCommit } from '../log/recent.ts';
import type { Snapshot } from '../snapshot.ts';
import type { CommitOptions, StagedWrite } from '../write.ts';
import { addedFiles, type Change, entryFor, removedFiles, sameLayout } from './change.ts';
import { findConflict, pastCompactions } from './conflict.ts';
import type { FileWriter } from './file-writer.ts';

const MAX_ATTEMPTS = 100;
const MAX_PAUSE_MS = 50;

export class PendingCommit implements StagedWrite {
  readonly rows: number;
  readonly changesData: boolean;
  /** `sent` covers a commit under way, and one whose outcome is unknown: its files may be in a version. */
  private state: 'staged' | 'sent' | 'discarded' = 'staged';

  constructor(
    private readonly log: Log,
    private readonly writer: Pick<FileWriter, 'discard'> & { backend?: Backend },
    private readonly change: Change,
  ) {
    this.rows = change.rowsAdded;
    this.changesData =
      !sameLayout(change.base, change.layout) || addedFiles(change).length + removedFiles(change).length > 0;
  }

  get engine(): Engine | undefined {
    return this.writer.backend?.session.engine;
  }

  async scan(session?: AnySession): Promise<string> {
    return (await dialectOf(session)).scan(this.log.folder, this.change.layout, this.change.files);
  }

  async commit(options: CommitOptions): Promise<Snapshot> {
    const { folder } = this.log;
    if (this.state !== 'staged') {
      throw new TarnError(
        'internal',
        `This write to ${folder.name} has already been committed or discarded.`,
      );
    }
    this.state = 'sent';
    for (let attempt = 0; ; attempt++) {
      const { parent, entry } = await this.prepare(options, attempt).catch((error: unknown) => {
        this.state = 'staged';
        throw error;
      });
      if (await this.send(entry)) {
        const snapshot = await this.log.after(parent, entry);
        // The commit stands without its checkpoint, which only saves readers time.
        if (isCheckpointDue(snapshot)) await writeCheckpoint(folder, snapshot).catch(() => undefined);
        // It stands without its Iceberg metadata too. The table's step tries again, and warns if it must.
        await publishIceberg(this.log, 'follow').catch(() => undefined);
        return snapshot;
      }
      await sleep(Math.random() * Math.min(2 ** attempt, MAX_PAUSE_MS));
    }
  }

  async discard(): Promise<void> {
    if (this.state === 'sent') return;
    this.state = 'discarded';
    await this.writer.discard();
  }

  private async send(entry: Entry): Promise<boolean> {
    const { folder } = this.log;
    try {
      return await writeEntry(folder, entry);
    } catch (error) {
      // Unlike a request that timed out, a write that a full disk refused cannot land later, so its files can go.
      if (isDiskFull(error) && !(await hasCommit(folder, entry.version))) this.state = 'staged';
      throw error;
    }
  }

  /** The entry to write on top of the table as it is now. */
  private async prepare(
    options: CommitOptions,
    attempt: number,
  ): Promise<{ parent: Snapshot | undefined; entry: Entry }> {
    const { folder } = this.log;
    const parent = await this.log.latest();
    const change = pastCompactions(this.change, parent, options);
    const conflict =
      findConflict(change, parent, options) ??
      (attempt >= MAX_ATTEMPTS ? `committed first ${attempt} times in a row` : await this.findLoss());
    if (conflict) {
      throw new TarnError('conflict', `${folder.name} was not written: another writer ${conflict}.`, {
        hint: 'Run it again.',
      });
    }
    if (parent) checkWritable(folder.name, parent.protocol, parent.metadata);
    return { parent, entry: entryFor(change, parent, options) };
  }

  /** The log cannot show that the folder of a table with no version yet was deleted; one of its files can. */
  private async findLoss(): Promise<string | undefined> {
    const { folder } = this.log;
    const [file] = addedFiles(this.change);
    return file && !(await folder.storage.stat(folder.path(file.path)))
      ? 'removed the staged files'
      : undefined;
  }
}
