import { TarnError } from '../../errors.ts';
import type { Storage } from '../../storage/storage.ts';
import { byName, isIgnored, matcher, type Inbox, type InboxFile } from './inbox.ts';

/** An inbox that is a prefix in a bucket. It is only ever read, and listing it downloads nothing. */
export function bucketInbox(address: string, open: () => Promise<Storage>): Inbox {
  return {
    address,
    isRemote: true,
    async list(patterns) {
      const [storage, isSelected] = await Promise.all([open(), matcher([patterns ?? []].flat())]);
      const objects = [];
      for await (const object of storage.walk('')) objects.push(object);
      const taken = new Set(objects.map(({ path }) => path));
      const files: InboxFile[] = [];
      const failures = [];
      for (const { path, size, modified, tag } of objects) {
        // A bucket can hold both spellings of an accented name, and they are then two files.
        const name = taken.has(path.normalize('NFC')) ? path : path.normalize('NFC');
        if (path.split('/').some(isIgnored) || !isSelected(name)) continue;
        if (path.startsWith('/')) {
          failures.push({ name, error: emptyFolderName() });
          continue;
        }
        files.push({
          name,
          path: storage.locate(path),
          stats: { size: BigInt(size), mtimeMs: BigInt(modified.getTime()), tag },
          download: async () => (await storage.localPaths([path], [tag])).join(),
        });
      }
      return { files: files.sort(byName), failures };
    },
  };
}

function emptyFolderName(): TarnError {
  return new TarnError('invalid', "Its key has a second slash after the inbox's prefix.", {
    hint: 'Copy it to a key without one.',
  });
}
