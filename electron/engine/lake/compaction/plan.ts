import { groupByPartition, partitionColumns } from '../partitions.ts';
import type { DataFile, Snapshot } from '../snapshot.ts';
import { BOUNDED_FILE_ROWS, SMALL_FILE_SHARE, TARGET_FILE_BYTES } from '../writer/file-sizes.ts';

export interface CompactionOptions {
  /** `all` joins every small file that has a small neighbour. `piled-up` is cheap enough to follow every commit:
   * it makes no file larger than a write by key would, since DuckDB holds a file's rows in memory to keep their order. */
  scope: 'all' | 'piled-up';
  /** For a table that is merged into: no file grows past what a write by key would make. */
  smallFiles?: boolean;
}

/** So many files of one tier are a pile. Each byte is then rewritten about once for every tenfold growth. */
const PILE = 10;

/** A tier reaches down to a fifth of its largest file. */
const TIER_SPREAD = 5;

/** Below this, a file costs more to open than to copy, so its size makes no difference. */
const TINY_BYTES = 64 * 1024;

/** The groups of files to make one file each. A group's files are neighbours in a partition, which keeps the rows in order. */
export function planCompaction(snapshot: Snapshot, { scope, smallFiles }: CompactionOptions): DataFile[][] {
  const maxRows = smallFiles || scope === 'piled-up' ? BOUNDED_FILE_ROWS : Infinity;
  const fullness = (file: DataFile) => Math.max(file.add.size / TARGET_FILE_BYTES, file.rows / maxRows);
  const small = scope === 'piled-up' && smallFiles ? SMALL_FILE_SHARE : 0.5;
  return groupByPartition(snapshot.files, partitionColumns(snapshot), ({ add }) => add.partitionValues)
    .flatMap((files) => runsOf(files, (file) => fullness(file) < small))
    .flatMap((run) => (scope === 'all' ? [run] : tiersOf(run).filter((tier) => tier.length >= PILE)))
    .flatMap((files) => pack(files, fullness))
    .filter((group) => group.length > 1);
}

function runsOf(files: DataFile[], belongs: (file: DataFile) => boolean): DataFile[][] {
  const runs: DataFile[][] = [[]];
  for (const file of files) {
    if (belongs(file)) runs.at(-1)?.push(file);
    else runs.push([]);
  }
  return runs;
}

/**
 * Cuts a run after the last file that is near its largest in size, and the rest likewise. Smaller files before that
 * one join its tier, so uneven batches strand none.
 */
function tiersOf(run: DataFile[]): DataFile[][] {
  if (run.length === 0) return [];
  const weight = ({ add }: DataFile) => Math.max(add.size, TINY_BYTES);
  const largest = run.reduce((most, file) => Math.max(most, weight(file)), 0);
  const end = run.findLastIndex((file) => weight(file) * TIER_SPREAD >= largest) + 1;
  return [run.slice(0, end), ...tiersOf(run.slice(end))];
}

function pack(files: DataFile[], fullness: (file: DataFile) => number): DataFile[][] {
  const groups: DataFile[][] = [];
  let filled = Infinity;
  for (const file of files) {
    if (filled + fullness(file) > 1) {
      groups.push([]);
      filled = 0;
    }
    groups.at(-1)?.push(file);
    filled += fullness(file);
  }
  return groups;
}
