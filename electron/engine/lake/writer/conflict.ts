import { isDeepStrictEqual } from 'node:util';
import { type Snapshot, without } from '../snapshot.ts';
import type { CommitOptions } from '../write.ts';
import { type Change, sameLayout } from './change.ts';

/** Why a change cannot follow `latest`, in words that complete "another writer ...". */
export function findConflict(
  change: Change,
  latest: Snapshot | undefined,
  { marks, resetMarks }: CommitOptions,
): string | undefined {
  const { base, layout, dependsOn } = change;
  if (base && (latest?.id !== base.id || latest.version < base.version)) return 'deleted or recreated it';
  if (!latest || latest.version === base?.version) return undefined;

  if (!sameLayout(base, latest) && !sameLayout(layout, latest)) return 'changed its columns or partitioning';
  if (!isDeepStrictEqual(base?.metadata.configuration ?? {}, latest.metadata.configuration ?? {})) {
    return 'changed its properties';
  }

  const keys = [...(marks?.keys() ?? []), ...(resetMarks ? latest.marks.keys() : [])];
  const contested = keys.find((key) => latest.marks.get(key) !== base?.marks.get(key));
  if (contested !== undefined) return `recorded the same input (${contested})`;

  const before = base?.files ?? [];
  const moved = [...without(latest.files, before), ...without(before, latest.files)];
  return moved.some(dependsOn) ? 'changed rows that this write depends on' : undefined;
}
