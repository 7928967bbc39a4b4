import type { AnySession } from '../compute/any-session.ts';
import type { Session } from '../compute/session.ts';
import type { TableName } from '../table-name.ts';
import { backendOf, dialectOf, type ScanOptions } from './backend.ts';
import { selectChanges } from './changes/changes.ts';
import { stageCompaction } from './compaction/stage.ts';
import { type Commit, type Point, readHistory, snapshotAt } from './history.ts';
import { type IcebergMode, publishIceberg } from './iceberg/publish.ts';
import { Log } from './log/log.ts';
import { type Cutoff, type ExpiredRows, findExpired } from './maintenance/expire.ts';
import { expiriesBetween } from './maintenance/expiries.ts';
import { findGarbage, type Garbage, type Keeping } from './maintenance/garbage.ts';
import { requirePastFiles } from './past-files.ts';
import type { DataFile, Snapshot } from './snapshot.ts';
import type { TableFolder } from './table-folder.ts';
import type { Properties, StagedWrite, Write } from './write.ts';
import { stageProperties } from './writer/properties.ts';
import { stageRestore } from './writer/restore.ts';
import { stageWrite } from './writer/stage.ts';

/** A Delta table, which need not exist yet. */
export class Table {
  readonly name: TableName;
  private readonly log: Log;

  constructor(private readonly folder: TableFolder) {
    this.name = folder.name;
    this.log = new Log(folder);
  }

  /** Whether its files have to be downloaded to be read. */
  get isRemote(): boolean {
    return this.folder.storage.locate(this.folder.root).startsWith('s3://');
  }

  /** The newest version, whoever committed it. The same object comes back while nothing changes. */
  latest(): Promise<Snapshot | undefined> {
    return this.log.latest();
  }

  /** A version by its number, or the one that was newest at a time. */
  at(point: Point): Promise<Snapshot> {
    return snapshotAt(this.log, point);
  }

  /** Like `at`, but it refuses a version whose files have since been removed. */
  async readable(point: Point): Promise<Snapshot> {
    const snapshot = await this.at(point);
    await requirePastFiles(this.folder, snapshot, (await this.latest()) ?? snapshot);
    return snapshot;
  }

  /** Newest first. */
  history(limit?: number): Promise<Commit[]> {
    return readHistory(this.folder, limit);
  }

  /** A SELECT of exactly that version's rows: for DuckDB, or for this session. */
  async scan(snapshot: Snapshot, session?: AnySession, options?: ScanOptions): Promise<string> {
    return (await dialectOf(session)).scan(this.folder, snapshot, snapshot.files, options);
  }

  /**
   * A SELECT of the net row changes: the columns of `to`, then `_change_type`, which is `insert` or `delete`.
   * An update is one of each. Without `from`, every row is an insert. Rows that expired are no change.
   */
  async changes(from: Snapshot | undefined, to: Snapshot, session?: AnySession): Promise<string> {
    const expiries = await expiriesBetween(from, to, (version) => this.at({ version }));
    return selectChanges(await dialectOf(session), this.folder, from, to, expiries);
  }

  /** Starts, stops or catches up the Iceberg metadata beside the log. Once started, every commit updates it. */
  publishIceberg(mode: IcebergMode): Promise<void> {
    return publishIceberg(this.log, mode);
  }

  /** Writes the data files for a change to `base`, and publishes nothing. It leaves nothing behind if it fails. */
  stage(session: AnySession, base: Snapshot | undefined, write: Write): Promise<StagedWrite> {
    return stageWrite(this.log, session, base, write);
  }

  /** Evaluates a SELECT once, and names its rows for as long as `work` lasts. Spark keeps them beside the table. */
  async holding<T>(session: AnySession, select: string, work: (relation: string) => Promise<T>): Promise<T> {
    return (await backendOf(session)).holding(this.folder, select, work);
  }

  /** Writes one file for each group of the files of `base`, and publishes nothing. */
  stageCompaction(session: AnySession, base: Snapshot, groups: readonly DataFile[][]): Promise<StagedWrite> {
    return stageCompaction(this.log, session, base, groups);
  }

  /** Counts the rows of `base` that are past a cutoff, and deletes none yet. */
  findExpired(session: Session, base: Snapshot, cutoff: Cutoff): Promise<ExpiredRows> {
    return findExpired(this.log, session, base, cutoff);
  }

  /** Lists the files that no kept version needs, and removes none yet. */
  findGarbage(keeping: Keeping): Promise<Garbage> {
    return findGarbage(this.log, keeping);
  }

  /** Prepares a commit after `base` that has the files, columns and partitioning of `past`. */
  stageRestore(base: Snapshot, past: Snapshot): Promise<StagedWrite> {
    return stageRestore(this.log, base, past);
  }

  /** Prepares a commit after `base` that only sets these properties. */
  stageProperties(base: Snapshot, properties: Properties): StagedWrite {
    return stageProperties(this.log, base, properties);
  }
}
