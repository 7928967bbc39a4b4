import { createHash, randomUUID } from 'node:crypto';
import { access, chmod, constants, lstat, readFile, realpath, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { TarnError } from '../../errors.ts';
import { claim } from '../../storage/claim.ts';
import { inFolder, MISSING, renameFile, syncFile, unless } from '../../storage/disk.ts';
import { locate, MAX_FILE_BYTES, tooLarge } from './paths.ts';
import { decode, decodeText } from '../text-file.ts';

/** FAT and some network drives keep no permissions, and refuse to set them. */
const NO_PERMISSIONS = ['EPERM', 'ENOTSUP', 'ENOSYS'];

export interface FileVersion {
  /** With `\n` line ends and no byte order mark, whatever the file has. */
  text: string;
  /** Of the bytes on disk. */
  hash: string;
}

export async function readWorkspaceFile(root: string, file: string): Promise<FileVersion> {
  const bytes = await readBytes(await locate(root, file), file);
  if (!bytes) throw new TarnError('not-found', 'This file does not exist.', { file });
  return { text: decodeText(bytes, file), hash: hashOf(bytes) };
}

/**
 * Replaces a file in one step, keeping its encoding, byte order mark, line ends and permissions.
 * `expectedHash` is the version that the text was based on, or null if the file must not exist yet.
 */
export function writeWorkspaceFile(
  root: string,
  file: string,
  text: string,
  expectedHash: string | null,
): Promise<{ hash: string }> {
  return inTurn(async () => {
    const path = await locate(root, file);
    const before = await readBytes(path, file);
    requireVersion(file, before, expectedHash);
    // A rename would replace a read-only file without complaint.
    if (before) await access(path, constants.W_OK).catch(() => Promise.reject(readOnly(file)));
    const bytes = encodeLike(before, text, file);
    if (bytes.length > MAX_FILE_BYTES) throw tooLarge(file);
    const draft = join(dirname(path), `.${randomUUID()}.tmp`);
    try {
      await inFolder(dirname(path), () => writeFile(draft, bytes, { flag: 'wx' }));
      await syncFile(draft);
      if (before) {
        await unless(NO_PERMISSIONS, chmod(draft, (await stat(path)).mode));
        // Syncing takes long enough for another editor to have saved meanwhile.
        requireVersion(file, await readBytes(path, file), expectedHash);
        await renameFile(draft, path);
      } else if ((await claim(draft, path)) !== 'won') throw alreadyExists(file);
    } finally {
      await rm(draft, { force: true });
    }
    return { hash: hashOf(bytes) };
  });
}

/** Reads a file, changes its text and writes it back. */
export async function updateWorkspaceFile(root: string, file: string, change: (text: string) => string) {
  const { text, hash } = await readWorkspaceFile(root, file);
  const changed = change(text);
  return changed === text ? { hash } : writeWorkspaceFile(root, file, changed, hash);
}

/** Never replaces another file. */
export function renameWorkspaceFile(root: string, file: string, to: string): Promise<void> {
  return inTurn(async () => {
    await Promise.all([locate(root, file), locate(root, to)]);
    await moveEntry(root, file, to);
  });
}

/** Moves a file or folder whose paths the caller has checked. */
export async function moveEntry(root: string, from: string, to: string): Promise<void> {
  const [source, target] = [join(root, from), join(root, to)];
  if (!(await unless(MISSING, lstat(source)))) {
    throw new TarnError('not-found', 'This file does not exist.', { file: from });
  }
  // Where the file system ignores case, a name that differs only in case is the file itself.
  const occupant = await unless(MISSING, realpath(target));
  const isItself = from.toLowerCase() === to.toLowerCase() && occupant === (await realpath(source));
  if (occupant && !isItself) throw alreadyExists(to);
  await inFolder(dirname(target), () => renameFile(source, target));
}

export function deleteWorkspaceFile(root: string, file: string): Promise<void> {
  return inTurn(async () => {
    await locate(root, file);
    await rm(join(root, file), { force: true });
  });
}

let lastChange: Promise<unknown> = Promise.resolve();

/** Two saves from one version must not both pass the check of its hash. */
function inTurn<T>(change: () => Promise<T>): Promise<T> {
  const result = lastChange.then(change);
  lastChange = result.catch(() => {});
  return result;
}

async function readBytes(path: string, file: string): Promise<Buffer | undefined> {
  const found = await unless(MISSING, stat(path));
  if (!found) return undefined;
  if (!found.isFile()) throw new TarnError('invalid', 'This is not a file.', { file });
  if (found.size > MAX_FILE_BYTES) throw tooLarge(file);
  return unless(MISSING, readFile(path));
}

function requireVersion(file: string, bytes: Buffer | undefined, expectedHash: string | null): void {
  if ((bytes ? hashOf(bytes) : null) === expectedHash) return;
  if (expectedHash === null) throw alreadyExists(file);
  throw new TarnError('conflict', `This file was ${bytes ? 'changed' : 'deleted'} after it was opened.`, {
    file,
    hint: 'Nothing was saved. Look at the file as it is now, then try again.',
  });
}

function alreadyExists(file: string): TarnError {
  return new TarnError('conflict', 'This already exists.', { file, hint: 'Choose another name.' });
}

function readOnly(file: string): TarnError {
  return new TarnError('storage', 'This file is read-only.', {
    file,
    hint: 'Make it writable, then save again.',
  });
}

function hashOf(bytes: Buffer): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** A file with mixed line ends gets the kind that it has most of. */
function encodeLike(before: Buffer | undefined, text: string, file: string): Buffer {
  const endings = before ? (decode(before, file).match(/\r\n?|\n/g) ?? []) : [];
  const count = (kind: string) => endings.filter((ending) => ending === kind).length;
  const [ending = '\n'] = ['\n', '\r\n', '\r'].toSorted((a, b) => count(b) - count(a));
  const body = text.replace(/\r\n?|\n/g, ending);
  const mark = before?.toString('hex', 0, 3) ?? '';
  if (mark.startsWith('fffe')) return Buffer.from(`\uFEFF${body}`, 'utf16le');
  if (mark.startsWith('feff')) return Buffer.from(`\uFEFF${body}`, 'utf16le').swap16();
  return Buffer.from(mark === 'efbbbf' ? `\uFEFF${body}` : body);
}
