import { DAY_MS } from '../../days.ts';
import type { Add, Metadata, Remove } from './actions.ts';
import { setting } from './protocol.ts';

// A tombstone keeps another engine's vacuum away from a removed file for a week. A file without one is still spared
// for a week from when it was written. So a short-lived file, of which a stream makes thousands a day, gains little
// from a tombstone, and a week of them would slow every checkpoint.

const RETENTION_MS = 7 * DAY_MS;
const FEW = 100;

/** A table with its own retention keeps them all. */
function keepsAll(metadata: Metadata | undefined): boolean {
  return metadata !== undefined && setting(metadata, 'delta.deletedFileRetentionDuration') !== undefined;
}

export function needsTombstone(
  remove: Remove,
  add: Add | undefined,
  held: number,
  metadata: Metadata | undefined,
): boolean {
  if (held < FEW || !add || keepsAll(metadata)) return true;
  return (remove.deletionTimestamp ?? 0) - add.modificationTime >= DAY_MS;
}

export function dropExpired(tombstones: Map<string, Remove>, metadata: Metadata): void {
  if (keepsAll(metadata)) return;
  const expiry = Date.now() - RETENTION_MS;
  for (const [path, { deletionTimestamp }] of tombstones) {
    if ((deletionTimestamp ?? 0) < expiry) tombstones.delete(path);
  }
}
