import { TarnError } from '../../errors.ts';
import type { CommitOptions } from '../write.ts';
import type { Transaction } from './actions.ts';

const PREFIX = 'tarn:';

/** Delta has no action that removes a `txn`, so a forgotten mark gets this version. */
const FORGOTTEN = -1;

export function isForgotten({ appId, version }: Transaction): boolean {
  return appId.startsWith(PREFIX) && version === FORGOTTEN;
}

export function readMarks(transactions: Iterable<Transaction>): Map<string, number> {
  const marks = new Map<string, number>();
  for (const { appId, version } of transactions) {
    if (appId.startsWith(PREFIX)) marks.set(appId.slice(PREFIX.length), version);
  }
  return marks;
}

/** The `txn` actions that change `current` as asked. They have no `lastUpdated`, so no engine expires them. */
export function markChanges(
  current: ReadonlyMap<string, number>,
  { marks = new Map<string, number>(), resetMarks }: CommitOptions,
): Transaction[] {
  for (const [key, value] of marks) {
    if (!Number.isSafeInteger(value) || value < 0) {
      throw new TarnError('usage', `The mark "${key}" must be a whole number from 0 up, not ${value}.`);
    }
  }
  const changed = [...marks].filter(([key, value]) => current.get(key) !== value);
  const forgotten = resetMarks ? [...current.keys()].filter((key) => !marks.has(key)) : [];
  return [
    ...changed.map(([key, version]) => ({ appId: PREFIX + key, version })),
    ...forgotten.map((key) => ({ appId: PREFIX + key, version: FORGOTTEN })),
  ];
}
