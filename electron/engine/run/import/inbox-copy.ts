import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { lstat, rm, stat } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { TarnError } from '../../errors.ts';
import { HashCache } from '../../sources/files/hash-cache.ts';
import { isIgnored, listInbox, matcher } from '../../sources/files/inbox.ts';
import { markKey, markValue, type Origin } from '../../sources/files/provenance.ts';
import { readChunks } from '../../sources/readers/bytes.ts';
import { claim } from '../../storage/claim.ts';
import { inFolder, isDeviceName, MISSING, syncFile, unless } from '../../storage/disk.ts';
import { statePath } from '../../workspace/state-directory.ts';
import { patternsOf } from './declare.ts';
import type { Destination } from './destination.ts';
import type { ImportFile } from './inspect.ts';

/** Where a file is, or will be, in the inbox. */
export interface Placement extends Origin {
  path: string;
  /** Copies it there, whole or not at all. Resolves to false if it was there already. */
  copy(): Promise<boolean>;
  /** Another file that has its name. */
  namesake?: string;
}

/** Returns the function that finds a file its place: where its content already is, or a free name that the source takes. */
export async function openInbox(
  root: string,
  destination: Destination,
  marks: ReadonlyMap<string, number>,
  signal: AbortSignal | undefined,
): Promise<(file: ImportFile) => Promise<Placement>> {
  const inbox = join(root, 'inbox', destination.pipeline);
  const patterns = patternsOf(destination);
  const isTaken = await matcher(patterns);
  const { files: present } = await listInbox(inbox, patterns);
  const cache = await HashCache.open(statePath(root, 'sources', destination.table), signal);
  const placed = new Map<string, Placement>();
  const pathOf = (name: string) => join(inbox, ...name.split('/'));

  async function isFree(name: string): Promise<boolean> {
    const isPlanned = [...placed.values()].some((other) => other.name.toLowerCase() === name.toLowerCase());
    return !isPlanned && !(await unless(MISSING, lstat(pathOf(name))));
  }

  async function place(file: ImportFile): Promise<Placement> {
    const hashed = await cache.hash({ ...file, stats: await stat(file.path, { bigint: true }) });
    const { hash } = hashed;
    const there = (name: string, path: string) => ({ name, hash, path, copy: () => Promise.resolve(false) });
    const twin = placed.get(hash);
    if (twin) return there(twin.name, twin.path);
    for (const other of present.filter(({ stats }) => stats.size === hashed.stats.size))
      if ((await cache.hash(other)).hash === hash) return there(other.name, other.path);

    const own = inboxName(file.name);
    const { name: stem, ext } = posix.parse(own);
    const within = (name: string) =>
      foldersOf(patterns)
        .map((folder) => folder + name)
        .find(isTaken) ?? `${destination.name}/${name}`;
    const usual = within(own);
    const isUsual = (await isFree(usual)) && !marks.has(markKey({ name: usual, hash }));
    // Under the name by which it was loaded once, a file that has left the inbox is not loaded again.
    const former = [...marks].find(([key, value]) => key.startsWith('file:') && value === markValue(hashed));
    const name =
      former?.[0].slice('file:'.length) ?? (isUsual ? usual : within(`${stem}-${hash.slice(0, 8)}${ext}`));
    const path = pathOf(name);
    if (posix.normalize(name).startsWith('..') || !(await isFree(name))) throw occupied(name);
    const copy = () => copyWhole(file.path, path, () => cache.isUnchanged(hashed), signal);
    const placement = { name, hash, path, copy, ...(!former && !isUsual && { namesake: usual }) };
    placed.set(hash, placement);
    return placement;
  }
  return place;
}

/** The folders that the globs name outright, then the inbox itself. */
function foldersOf(patterns: readonly string[]): string[] {
  const named = patterns.map((glob) => /^([^*?[\]{}()!\\/]+\/)*/.exec(glob)?.[0] ?? '');
  return [...named.filter(Boolean), ''];
}

/** A name that every system can hold, and that the source does not pass over as hidden or unfinished. */
function inboxName(name: string): string {
  const plain = name.normalize('NFC').replace(/[\p{Cc}<>:"/\\|?*]/gu, '_');
  const visible = plain.replace(/^[.~#\s]+|[.~\s]+$/g, '') || 'file';
  if (isDeviceName(visible)) return inboxName(`_${visible}`);
  return isIgnored(visible) ? `${visible}.data` : visible;
}

async function copyWhole(
  from: string,
  to: string,
  isUnchanged: () => Promise<boolean>,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  const draft = join(dirname(to), `.${randomUUID()}.tmp`);
  try {
    await inFolder(dirname(to), () =>
      pipeline(readChunks(from, signal), createWriteStream(draft), { signal }),
    );
    await syncFile(draft);
    if (!(await isUnchanged())) {
      throw new TarnError('invalid', 'The file changed while it was being copied.', {
        hint: 'Import it again once it is complete.',
      });
    }
    if ((await claim(draft, to)) !== 'won') throw occupied(to);
    return true;
  } finally {
    await rm(draft, { force: true });
  }
}

function occupied(name: string): TarnError {
  return new TarnError('invalid', `Its place in the inbox, ${name}, holds another file.`, {
    hint: 'Move that file away, and import again.',
  });
}
