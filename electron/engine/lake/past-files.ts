import { TarnError } from '../errors.ts';
import { type Snapshot, without } from './snapshot.ts';
import type { TableFolder } from './table-folder.ts';

const CHECKED_AT_ONCE = 32;

/** Refuses a `past` version if a file that `latest` no longer needs is gone, or is not the size that was written. */
export async function requirePastFiles(folder: TableFolder, past: Snapshot, latest: Snapshot): Promise<void> {
  const files = without(past.files, latest.files);
  const lost: string[] = [];
  for (let start = 0; start < files.length; start += CHECKED_AT_ONCE) {
    const batch = files.slice(start, start + CHECKED_AT_ONCE);
    const found = await Promise.all(batch.map(({ path }) => folder.storage.stat(folder.path(path))));
    lost.push(...batch.filter(({ add }, index) => found[index]?.size !== add.size).map(({ path }) => path));
  }
  const [first] = lost;
  if (first === undefined) return;
  const which =
    lost.length === 1 ? `its file ${first} is` : `${lost.length} of its files, such as ${first}, are`;
  throw new TarnError(
    'not-found',
    `Version ${past.version} of ${folder.name} can no longer be read: ${which} missing or damaged.`,
    {
      hint: `Maintenance removes the files of old versions. Choose another version, or put the files back in ${folder.storage.locate(folder.root)}.`,
    },
  );
}
