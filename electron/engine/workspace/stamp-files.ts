import { createHash } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { systemCode } from '../errors.ts';
import { isWithinTick } from '../sources/files/file-times.ts';
import { stampOf } from '../sources/files/inbox.ts';

/** Bounds the time for which the event loop is held, and what a run that has work to do pays for nothing. */
const MOST_ENTRIES = 20_000;

/** Where a workspace says what its pipelines are. */
export function definitionFiles(root: string): string[] {
  return ['tarn.yml', 'dbt_project.yml', 'pipelines'].map((name) => join(root, name));
}

/**
 * A hash that differs once anything at or under these paths is added, removed or written to. No file is opened.
 * There is none if a file is too new for its times to show the next write, or if not everything can be looked at.
 * Hidden entries are passed over, as they are by runs.
 */
export function stampFiles(paths: readonly string[]): string | undefined {
  const lines: string[] = [];

  // Synchronous calls are much cheaper than promises.
  function visit(path: string): boolean {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    if (lines.length >= MOST_ENTRIES || (stats?.isFile() && isWithinTick(stats))) return false;
    lines.push(`${path}\0${stats ? `${stats.ino}:${stampOf(stats)}` : 'missing'}\0`);
    if (!stats?.isDirectory()) return true;
    return readdirSync(path).every((name) => name.startsWith('.') || visit(`${path}${sep}${name}`));
  }

  try {
    return paths.every(visit) ? createHash('sha256').update(lines.join('')).digest('hex') : undefined;
  } catch (error) {
    if (systemCode(error)) return undefined;
    throw error;
  }
}
