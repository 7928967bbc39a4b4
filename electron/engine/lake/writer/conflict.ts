import { isDeepStrictEqual } from 'node:util';
import { type Snapshot, without } from '../snapshot.ts';
import type { CommitOptions } from '../write.ts';
import { type Change, configurationAfter, removedFiles, sameLayout } from './change.ts';

/**
 * The change as it applies to the files of `latest`, if those differ from its base only by compactions, and it keeps
 * all of the compacted rows or removes them all. Otherwise the change as it was.
 */
export function pastCompactions(
  change: Change,
  latest: Snapshot | undefined,
  { resetMarks }: CommitOptions,
): Change {
  const { base } = change;
  // A write that starts the marks over may have put its own version number in one.
  if (!base || !latest || latest.dataVersion !== base.dataVersion || resetMarks) return change;
  const [joined, made] = [without(base.files, latest.files), without(latest.files, base.files)];
  if (joined.length === 0 || change.operation === 'compact') return change;
  const kept = without(joined, removedFiles(change)).length;
  if (kept > 0 && kept < joined.length) return change;
  const files = kept > 0 ? [...without(change.files, joined), ...made] : change.files;
  return { ...change, base: { ...base, files: latest.files }, files };
}

/** Why a change cannot follow `latest`, in words that complete "another writer ...". */
export function findConflict(
  change: Change,
  latest: Snapshot | undefined,
  { marks, resetMarks }: CommitOptions,
): string | undefined {
  const { base, layout, dependsOn } = change;
  if (base && (latest?.id !== base.id || latest.version < base.version)) return 'deleted or recreated it';
  if (!latest || latest.version === base?.version) return undefined;

  // An expiry puts its own version number in a mark.
  if (change.operation === 'expire') return 'committed first';
  if (!sameLayout(base, latest) && !sameLayout(layout, latest)) return 'changed its columns or partitioning';
  const expected = [configurationAfter(base), configurationAfter(base, change.properties)];
  if (!expected.some((properties) => isDeepStrictEqual(properties, configurationAfter(latest)))) {
    return 'changed its properties';
  }

  const keys = [...(marks?.keys() ?? []), ...(resetMarks ? latest.marks.keys() : [])];
  const contested = keys.find((key) => latest.marks.get(key) !== base?.marks.get(key));
  if (contested !== undefined) return `recorded the same input (${contested})`;

  const before = base?.files ?? [];
  const moved = [...without(latest.files, before), ...without(before, latest.files)];
  return moved.some(dependsOn) ? 'changed rows that this write depends on' : undefined;
}
