import type { AnySession } from '../../compute/any-session.ts';
import { TarnError } from '../../errors.ts';
import type { Snapshot } from '../snapshot.ts';
import type { Table } from '../table.ts';
import type { CommitOptions } from '../write.ts';
import { type CompactionOptions, planCompaction } from './plan.ts';

export type Compaction =
  | { outcome: 'compacted'; snapshot: Snapshot; filesRemoved: number; filesAdded: number }
  | { outcome: 'not-needed' }
  /** Another writer changed the same files first. Nothing is left behind. */
  | { outcome: 'overtaken' };

/** Joins small files in one commit, which changes no rows and no marks. */
export async function compactTable(
  table: Table,
  session: AnySession,
  options: CompactionOptions & Pick<CommitOptions, 'details'>,
): Promise<Compaction> {
  const base = await table.latest();
  const groups = base ? planCompaction(base, options) : [];
  if (!base || groups.length === 0) return { outcome: 'not-needed' };

  const staged = await table.stageCompaction(session, base, groups);
  const [filesRemoved, filesAdded] = [groups.flat().length, groups.length];
  try {
    const reason = `joined ${filesRemoved} small files into ${filesAdded}`;
    const snapshot = await staged.commit({ details: { reason, ...options.details } });
    return { outcome: 'compacted', snapshot, filesRemoved, filesAdded };
  } catch (error) {
    if (error instanceof TarnError && error.code === 'conflict') return { outcome: 'overtaken' };
    throw error;
  } finally {
    await staged.discard();
  }
}
