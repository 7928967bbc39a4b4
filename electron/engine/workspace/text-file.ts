import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, systemCode, TarnError } from '../errors.ts';
import { readBytes } from '../storage/read-file.ts';

export interface TextFile {
  /** Relative to the workspace, with forward slashes. */
  file: string;
  text: string;
}

/** Reads a workspace file as editors save it: UTF-8 or UTF-16, with any line end. */
export async function readTextFile(root: string, file: string): Promise<TextFile> {
  const bytes = await readBytes(join(root, file)).catch((error: unknown) => {
    const code = systemCode(error) === 'ENOENT' ? 'not-found' : 'storage';
    throw new TarnError(code, `The file cannot be read: ${messageOf(error)}`, { file, cause: error });
  });
  return { file, text: decodeText(bytes, file) };
}

export function decodeText(bytes: Buffer, file: string): string {
  return withUnixLineEnds(decode(bytes, file));
}

/** The text with its own line ends. */
export function decode(bytes: Buffer, file: string): string {
  const mark = bytes.length >= 2 ? bytes.readUInt16BE(0) : 0;
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lines = new TextDecoder(encoding).decode(bytes).split('\n');
    const line = lines.findIndex((content) => content.includes('\uFFFD')) + 1;
    throw new TarnError('invalid', 'The file is not UTF-8 text.', { file, line, hint: 'Save it as UTF-8.' });
  }
}

export function withUnixLineEnds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

export interface Entry {
  name: string;
  isDirectory: boolean;
}

/** What a folder holds, sorted and without hidden entries; nothing if the folder is missing. */
export async function listEntries(directory: string): Promise<Entry[]> {
  const found = await readdir(directory, { withFileTypes: true }).catch((error: unknown) => {
    if (systemCode(error) === 'ENOENT' || systemCode(error) === 'ENOTDIR') return [];
    throw error;
  });
  const visible = found
    .filter(({ name }) => !name.startsWith('.'))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  return Promise.all(
    visible.map(async (entry) => {
      const target = entry.isSymbolicLink()
        ? await stat(join(directory, entry.name)).catch(() => entry)
        : entry;
      return { name: entry.name, isDirectory: target.isDirectory() };
    }),
  );
}

/** The workspace-relative paths of the files under `folder`, at any depth. */
export async function listFiles(root: string, folder: string, ancestors: string[] = []): Promise<string[]> {
  const entries = await listEntries(join(root, folder));
  if (entries.length === 0) return [];
  const real = await realpath(join(root, folder));
  if (ancestors.includes(real)) return [];
  const nested = await Promise.all(
    entries.map(async ({ name, isDirectory }) =>
      isDirectory ? listFiles(root, `${folder}/${name}`, [...ancestors, real]) : [`${folder}/${name}`],
    ),
  );
  return nested.flat();
}
