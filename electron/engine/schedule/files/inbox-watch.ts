import { stampOf, type Inbox, type InboxFile } from '../../sources/files/inbox.ts';

/** A look costs a `stat` for each file, so a large inbox is looked at less often. */
const MS_PER_FILE = 2;
const LONGEST_PAUSE_MS = 60_000;
/** Each look at a bucket is a request, and is paid for. */
const REMOTE_PAUSE_MS = 10_000;

export interface SettledFile extends InboxFile {
  stamp: string;
  /** How long it has been unchanged beyond the time that it had to be. */
  waited: number;
}

export interface InboxView {
  settled: SettledFile[];
  /** Some other file has yet to stop changing. */
  isChanging: boolean;
}

/**
 * Tells which files have stopped changing, by looking again and again. That works where no change is announced, as
 * on a network drive, and it never compares a file's times with this computer's clock.
 */
export class InboxWatch {
  private stamps = new Map<string, { stamp: string; since: number }>();
  /** A failure stands until the next look, too. */
  private view: Promise<InboxView> | undefined;
  private lookedAt = -Infinity;

  constructor(
    private readonly inbox: Inbox,
    private readonly settle: number,
  ) {}

  look(now: number): Promise<InboxView> {
    const least = this.inbox.isRemote ? REMOTE_PAUSE_MS : 0;
    const pause = Math.min(Math.max(this.stamps.size * MS_PER_FILE, least), LONGEST_PAUSE_MS);
    if (this.view && Math.abs(now - this.lookedAt) < pause) return this.view;
    this.lookedAt = now;
    this.view = this.survey(now);
    return this.view;
  }

  private async survey(now: number): Promise<InboxView> {
    // A browser holds a download's name with an empty file.
    const files = (await this.inbox.list()).files.filter(({ stats }) => stats.size > 0n);
    const earlier = this.stamps;
    const settled: SettledFile[] = [];
    this.stamps = new Map();
    for (const file of files) {
      const stamp = stampOf(file.stats);
      const known = earlier.get(file.name);
      const since = known?.stamp === stamp ? Math.min(known.since, now) : now;
      this.stamps.set(file.name, { stamp, since });
      if (now - since >= this.settle) settled.push({ ...file, stamp, waited: now - since - this.settle });
    }
    return { settled, isChanging: settled.length < files.length };
  }
}
