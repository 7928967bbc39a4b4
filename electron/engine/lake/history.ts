import { TarnError } from '../errors.ts';
import { type Entry, type Listing, listLog, readEntry } from './log/entries.ts';
import type { Log } from './log/log.ts';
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

export async function readHistory(folder: TableFolder, limit = Infinity): Promise<Commit[]> {
  const commits: Commit[] = [];
  for (const version of (await listLog(folder)).commits.toReversed()) {
    if (commits.length >= limit) break;
    const entry = await readEntry(folder, version);
    if (entry) commits.push(describeCommit(entry));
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

  const listing = await listLog(log.folder);
  const oldest = oldestVersion(listing, latest.version);
  if ('version' in point) {
    const { version } = point;
    if (Number.isInteger(version) && version >= oldest && version < latest.version)
      return log.at(version, listing);
    const range =
      oldest === latest.version ? `only version ${oldest}` : `versions ${oldest} to ${latest.version}`;
    throw new TarnError('not-found', `${name} has no version ${version}: it has ${range}.`);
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
function oldestVersion({ commits, checkpoints }: Listing, latest: number): number {
  const present = new Set(commits);
  let gap = latest;
  while (present.has(gap)) gap--;
  return gap < 0 ? 0 : (checkpoints.find(({ version }) => version >= gap)?.version ?? latest);
}

export async function dataChangedSince(
  folder: TableFolder,
  version: number,
  now: Snapshot,
): Promise<boolean> {
  if (version > now.version) return true;
  for (let later = now.version; later > version; later--) {
    const entry = await readEntry(folder, later);
    if (!entry) return true;
    if (entry.actions.some(({ add, remove, metaData }) => metaData ?? (add ?? remove)?.dataChange))
      return true;
  }
  return false;
}
