import { TarnError } from '../errors.ts';
import { checkpointInterval } from './log/checkpoint.ts';
import { type Entry, type Listing, listLog, readEntry } from './log/entries.ts';
import type { Log } from './log/log.ts';
import { findEnd } from './log/recent.ts';
import type { Snapshot } from './snapshot.ts';
import type { TableFolder } from './table-folder.ts';

export interface Commit {
  version: number;
  /** ISO 8601, in UTC. */
  timestamp: string;
  /** The kind of write; for another engine's commit, the name that it gave. */
  operation: string;
  /** Rows that a rewrite only copied count in neither. Another engine's commit has neither. */
  rowsAdded?: number;
  rowsRemoved?: number;
  details: Record<string, unknown>;
}

export type Point = { version: number } | { timestamp: Date };

const READ_AT_ONCE = 16;

export async function readHistory(folder: TableFolder, limit = Infinity): Promise<Commit[]> {
  const end = await findEnd(folder);
  if (end) {
    const versions = Array.from({ length: Math.min(limit, end.newest + 1) }, (_, back) => end.newest - back);
    const commits = await readCommits(folder, versions);
    if (commits.length === versions.length) return commits;
  }
  return readCommits(folder, (await listLog(folder)).commits.toReversed().slice(0, limit));
}

async function readCommits(folder: TableFolder, versions: number[]): Promise<Commit[]> {
  const commits: Commit[] = [];
  for (let start = 0; start < versions.length; start += READ_AT_ONCE) {
    const batch = versions.slice(start, start + READ_AT_ONCE);
    const entries = await Promise.all(batch.map((version) => readEntry(folder, version)));
    commits.push(...entries.flatMap((entry) => (entry ? describeCommit(entry) : [])));
  }
  return commits;
}

function describeCommit({ version, timestamp, actions }: Entry): Commit {
  const info = actions.find((action) => action.commitInfo)?.commitInfo;
  const summary = info?.tarn ?? { operation: info?.operation ?? 'unknown', details: {} };
  return { version, timestamp: timestamp.toISOString(), ...summary };
}

export async function snapshotAt(log: Log, point: Point): Promise<Snapshot> {
  const { name } = log.folder;
  const latest = await log.latest();
  if (!latest) throw new TarnError('not-found', `The table ${name} does not exist.`);
  if ('version' in point ? point.version === latest.version : point.timestamp >= latest.timestamp)
    return latest;

  if ('version' in point && isBetween(point.version, 0, latest.version)) {
    const found = await log.nearby(point.version, checkpointInterval(latest.metadata));
    if (found) return found;
  }

  const listing = await listLog(log.folder);
  const oldest = oldestVersion(listing, latest.version);
  if ('version' in point) {
    const { version } = point;
    if (isBetween(version, oldest, latest.version)) return log.at(version, listing);
    const range =
      oldest === latest.version ? `only version ${oldest}` : `versions ${oldest} to ${latest.version}`;
    const hint = isBetween(version, 0, oldest)
      ? 'That version was removed when its log was cleaned up.'
      : undefined;
    throw new TarnError('not-found', `${name} has no version ${version}: it has ${range}.`, { hint });
  }

  const { timestamp } = point;
  if (Number.isNaN(timestamp.getTime()))
    throw new TarnError('usage', `The time given for ${name} is not valid.`);
  const timeOf = async (version: number) =>
    (await readEntry(log.folder, version))?.timestamp ?? (await log.at(version, listing)).timestamp;
  const earliest = await timeOf(oldest);
  if (timestamp < earliest) {
    const range = `${earliest.toISOString()} to ${latest.timestamp.toISOString()}`;
    const message = `${name} has no version as early as ${timestamp.toISOString()}: its versions date from ${range}.`;
    throw new TarnError('not-found', message);
  }
  let [before, after] = [oldest, latest.version];
  while (after - before > 1) {
    const middle = Math.floor((before + after) / 2);
    if ((await timeOf(middle)) <= timestamp) before = middle;
    else after = middle;
  }
  return log.at(before, listing);
}

/** The first version from which every later one can still be rebuilt. */
export function oldestVersion({ commits, checkpoints }: Listing, latest: number): number {
  const present = new Set(commits);
  let gap = latest;
  while (present.has(gap)) gap--;
  return gap < 0 ? 0 : (checkpoints.find(({ version }) => version >= gap)?.version ?? latest);
}

function isBetween(version: number, first: number, end: number): boolean {
  return Number.isInteger(version) && version >= first && version < end;
}
