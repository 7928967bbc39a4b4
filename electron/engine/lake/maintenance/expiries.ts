import type { Snapshot } from '../snapshot.ts';

/** The version at which retention last deleted rows. As a mark it outlives log clean-up, and follows a restore. */
export const EXPIRED_MARK = 'expired';

/** The versions on either side of a commit that expired rows. */
export interface Expiry {
  before: Snapshot;
  after: Snapshot;
}

/** Oldest first. The version before each expiry holds the mark of the one before that. */
export async function expiriesBetween(
  from: Snapshot | undefined,
  to: Snapshot,
  at: (version: number) => Promise<Snapshot>,
): Promise<Expiry[]> {
  if (from?.id !== to.id) return [];
  const expiries: Expiry[] = [];
  for (let version = to.marks.get(EXPIRED_MARK) ?? -1; version > from.version;) {
    const [before, after] = [await at(version - 1), await at(version)];
    expiries.unshift({ before, after });
    version = before.marks.get(EXPIRED_MARK) ?? -1;
  }
  return expiries;
}
