import { stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Attachment } from '../lake/external/attachments.ts';
import { loadSettings, type Settings, SETTINGS_FILE } from './settings.ts';

/** An Iceberg table may be attached by one of its metadata files. */
const ICEBERG_FILE = /[\\/]metadata[\\/][^\\/]+\.json(\.gz)?$/;

export function isAddress(location: string): boolean {
  return /^[a-z][\w+.-]+:\/\//i.test(location);
}

export function fullLocation(root: string, location: string): string {
  return isAddress(location) ? location : resolve(root, location);
}

/** The attached folders on this machine. */
export function attachedFolders(root: string, { external }: Settings): string[] {
  return Object.values(external).flatMap(({ location }) =>
    isAddress(location) ? [] : resolve(root, location).replace(ICEBERG_FILE, ''),
  );
}

/** Follows `external` in tarn.yml. While the file has a mistake, what it last said holds. */
export function followAttached(root: string, settings: Settings): () => Promise<Record<string, Attachment>> {
  let known = { stamp: '', external: Promise.resolve(settings.external) };
  return async () => {
    const file = await stat(join(root, SETTINGS_FILE)).catch(() => undefined);
    const stamp = [file?.ino, file?.size, file?.mtimeMs].join();
    if (stamp !== known.stamp) {
      const before = known.external;
      known = {
        stamp,
        external: loadSettings(root).then(
          ({ external }) => external,
          () => before,
        ),
      };
    }
    return known.external;
  };
}
