import { stat } from 'node:fs/promises';
import { stampOf } from '../../sources/files/inbox.ts';
import type { TableName } from '../../table-name.ts';
import { readState, statePath, writeState } from '../../workspace/state-directory.ts';

/** Files that call for a run, and the sources that they feed. */
export interface Arrival {
  files: string[];
  sources: TableName[];
}

export interface Arrivals {
  /** The stamp of each file that has had its turn, whatever came of it. */
  seen: ReadonlyMap<string, string>;
  /** A run that is under way, or was cut off. */
  unfinished?: Arrival & { starts: number };
}

interface Saved extends Omit<Arrivals, 'seen'> {
  settings: string;
  seen: [string, string][];
}

const NOTHING: Arrivals = { seen: new Map() };

/** What a file trigger has dealt with, in any process. Only the holder of the pipeline's round writes it. */
export class ArrivalLedger {
  private readonly path: string;
  private last?: { stamp: string; arrivals: Arrivals };

  constructor(
    root: string,
    pipeline: string,
    target: string | undefined,
    /** The sources' settings. When they change, a file that did not load gets another turn. */
    private readonly settings: string,
  ) {
    this.path = statePath(root, 'arrivals', pipeline, `files${target ? `.${target}` : ''}.json`);
  }

  async read(): Promise<Arrivals> {
    const stats = await stat(this.path, { bigint: true }).catch(() => undefined);
    if (!stats) return NOTHING;
    const stamp = `${stats.ino}:${stampOf(stats)}`;
    if (this.last?.stamp !== stamp) {
      const saved = await readState<Saved>(this.path);
      const seen = new Map(saved?.settings === this.settings ? saved.seen : []);
      this.last = { stamp, arrivals: { seen, unfinished: saved?.unfinished } };
    }
    return this.last.arrivals;
  }

  async write({ seen, unfinished }: Arrivals): Promise<void> {
    this.last = undefined;
    await writeState(this.path, { settings: this.settings, seen: [...seen], unfinished } satisfies Saved);
  }
}
