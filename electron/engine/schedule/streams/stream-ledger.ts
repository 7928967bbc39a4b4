import type { Failure } from '../../errors.ts';
import type { PartitionPosition } from '../../sources/kafka/positions.ts';
import type { TableName } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { readState, statePath, writeState } from '../../workspace/state-directory.ts';

export interface BatchSummary {
  runId: string;
  startedAt: string;
  ms: number;
  loaded: number;
  rejected: number;
  isFailed: boolean;
}

/** How a stream is doing. Times are epoch milliseconds. */
export interface StreamNotes {
  /** When the stream was started. Notes from an earlier start do not hold it up. */
  since: number;
  checkedAt: number;
  nextAt: number;
  /** How many attempts in a row have failed. */
  failures: number;
  lastError?: Failure & { at: number };
  hasBacklog: boolean;
  partitions: PartitionPosition[];
  /** The latest attempts, empty ones too, oldest first: when each ended, and the rows that it read. */
  samples: [at: number, rows: number][];
  /** Newest first. */
  batches: BatchSummary[];
}

/** Shares a stream's notes between processes. Only the holder of the pipeline's round writes them. */
export class StreamLedger {
  private readonly path: string;

  constructor({ root, target }: Lakehouse, source: TableName) {
    this.path = statePath(root, 'streams', `${source}${target.name ? `.${target.name}` : ''}.json`);
  }

  async read(): Promise<StreamNotes | undefined> {
    const notes = await readState<StreamNotes>(this.path);
    return Array.isArray(notes?.samples) ? notes : undefined;
  }

  write(notes: StreamNotes): Promise<void> {
    return writeState(this.path, notes);
  }
}

/** A schedule's name has no dot, so this is no schedule's. */
export function streamSwitch(source: TableName): { name: string; rule: string } {
  return { name: `stream.${source}`, rule: 'stream' };
}
