import { TarnError } from '../../errors.ts';
import type { Log } from '../log/log.ts';
import { setting } from '../log/protocol.ts';
import type { Snapshot } from '../snapshot.ts';
import { METADATA_FOLDER } from './metadata.ts';
import { MetadataFolder } from './publication.ts';
import { writeVersion } from './write-version.ts';

/** `follow` updates a table that is published, and leaves alone one that is not. */
export type IcebergMode = 'on' | 'off' | 'follow';

const MAX_ROUNDS = 20;

/**
 * Brings a table's Iceberg metadata into line with its newest Delta version.
 *
 * The Delta log is read after the newest metadata, and the next number is claimed by put-if-absent, so a higher number
 * never shows older rows. Every writer looks again after it writes, so the last to finish leaves the hint right.
 */
export async function publishIceberg(log: Log, mode: IcebergMode): Promise<void> {
  const { folder } = log;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const listed = await MetadataFolder.list(folder);
    const previous = await listed.newest();
    if (mode !== 'on' && typeof previous !== 'object') return;
    if (mode === 'off') return listed.clear();
    if (previous === 'foreign') {
      throw new TarnError('conflict', 'Another tool has written Iceberg metadata for this table.', {
        file: folder.storage.locate(folder.path(METADATA_FOLDER)),
        hint: 'Delete that folder for Tarn to publish its own, or set iceberg to false.',
      });
    }
    const snapshot = await log.latest();
    if (!snapshot) return;
    requirePlainFiles(snapshot);
    if ((await writeVersion(folder, snapshot, listed, previous)) !== 'current') continue;
    if (await listed.settleHint()) return listed.tidy();
  }
  throw new TarnError('conflict', `Other writers changed the table ${MAX_ROUNDS} times in a row.`);
}

/** With these Delta features, which another engine may turn on, the Parquet files alone no longer give the rows. */
function requirePlainFiles({ protocol, metadata }: Snapshot): void {
  const features = [
    ...((setting(metadata, 'delta.columnMapping.mode') ?? 'none') === 'none' ? [] : ['columnMapping']),
    ...(protocol.readerFeatures ?? []).filter((name) => /^(deletionVectors|typeWidening)/.test(name)),
  ];
  if (features.length === 0) return;
  throw new TarnError('unsupported', `Tarn cannot express Delta's ${features.join(', ')} in Iceberg.`);
}
