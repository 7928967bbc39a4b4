import type { BigIntStats } from 'node:fs';
import { readdir, realpath, stat, lstat } from 'node:fs/promises';
import { join } from 'node:path';
import { systemCode, TarnError } from '../../errors.ts';
import { forEachLimited } from '../concurrency.ts';

export interface InboxFile {
  /** Relative to the inbox, with forward slashes and composed accents, so that it is the same on every system. */
  name: string;
  /** For an object, its address: `readablePath` gives a path on disk. */
  path: string;
  stats: BigIntStats | ObjectStats;
  /** An object has this. It resolves to a copy of the version that was listed, which is fetched once. */
  download?: () => Promise<string>;
}

interface ObjectStats extends Pick<BigIntStats, 'size' | 'mtimeMs'> {
  tag: string;
}

/** Where a pipeline's files land. */
export interface Inbox {
  /** For messages: a folder in the workspace, or `s3://bucket/prefix`. */
  address: string;
  isRemote: boolean;
  list(patterns?: string | string[]): Promise<Listing>;
}

export function localInbox(root: string, pipeline: string): Inbox {
  return {
    address: `inbox/${pipeline}`,
    isRemote: false,
    list: (patterns) => listInbox(join(root, 'inbox', pipeline), patterns),
  };
}

export async function readablePath({ path, download }: InboxFile): Promise<string> {
  return download ? download() : path;
}

export interface Listing {
  files: InboxFile[];
  /** Files and folders that could not be looked at. */
  failures: { name: string; error: unknown }[];
}

const IGNORED = [
  /^\./,
  /^~\$|~$|^#.*#$/, // Office's lock files and editors' backups
  /\.(crdownload|download|filepart|opdownload|part|partial|swp|temp|tmp)$|\._copying_$/i,
  /^_(success|temporary|metadata|common_metadata|(started|committed)_\d+)$|_\$folder\$$/i, // Spark's and Hadoop's
  /^(thumbs\.db|desktop\.ini|__macosx|icon\r)$/i,
];

/** Whether a file or folder of this name is passed over. */
export function isIgnored(entry: string): boolean {
  return IGNORED.some((rule) => rule.test(entry));
}

/** Every file under `root` that the patterns select, sorted by name. A missing inbox is empty. */
export async function listInbox(root: string, patterns: string | string[] | undefined): Promise<Listing> {
  const isSelected = await matcher([patterns ?? []].flat());
  const { files, failures }: Listing = { files: [], failures: [] };

  async function visit(path: string, name: string, ancestors: readonly string[]): Promise<void> {
    let isFolder = false;
    try {
      const stats = await stat(path, { bigint: true });
      isFolder = stats.isDirectory();
      if (isFolder) await visitFolder(path, name, ancestors);
      else if (!stats.isFile() || !name) throw notAFile(name);
      else if (isSelected(name)) files.push({ name, path, stats });
    } catch (error) {
      const isGone = systemCode(error) === 'ENOENT' && !(await lstat(path).catch(() => undefined));
      if (!isGone && (isFolder || !name || isSelected(name))) failures.push({ name, error });
    }
  }

  async function visitFolder(path: string, name: string, ancestors: readonly string[]): Promise<void> {
    const real = await realpath(path);
    if (ancestors.includes(real)) return;
    const entries = (await readdir(path)).filter((entry) => !isIgnored(entry));
    const taken = new Set(entries);
    await forEachLimited(entries, (entry) => {
      // Linux can hold both spellings of an accented name side by side, and they are then two files.
      const part = taken.has(entry.normalize('NFC')) ? entry : entry.normalize('NFC');
      return visit(join(path, entry), name ? `${name}/${part}` : part, [...ancestors, real]);
    });
  }

  await visit(root, '', []);
  return { files: files.sort(byName), failures: failures.sort(byName) };
}

function notAFile(name: string): TarnError {
  return name
    ? new TarnError('unsupported', 'This is a pipe, socket or device.', { hint: 'Save its data as a file.' })
    : new TarnError('invalid', 'The inbox is not a folder.', { hint: 'Replace it with a folder.' });
}

export async function matcher(patterns: string[]): Promise<(name: string) => boolean> {
  if (patterns.length === 0) return () => true;
  const { default: picomatch } = await import('picomatch');
  const compile = (globs: string[]) =>
    picomatch(
      globs.map((glob) => {
        const whole = glob.normalize('NFC').replace(/\/$/, '/**');
        return whole.includes('/') ? whole : `**/${whole}`;
      }),
      { nocase: true, windows: false },
    );
  const wanted = patterns.filter((glob) => !glob.startsWith('!'));
  const includes = wanted.length > 0 ? compile(wanted) : () => true;
  const excludes = compile(patterns.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1)));
  return (name) => includes(name) && !excludes(name);
}

/** Differs once a file has been written to or replaced. */
export function stampOf(stats: InboxFile['stats']): string {
  return `${stats.size}:${'tag' in stats ? stats.tag : `${stats.mtimeNs}:${stats.ctimeNs}`}`;
}

export function byName(a: { name: string }, b: { name: string }): number {
  return a.name < b.name ? -1 : Number(a.name > b.name);
}
