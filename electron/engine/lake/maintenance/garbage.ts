import { TarnError } from '../../errors.ts';
import { oldestVersion, snapshotAt } from '../history.ts';
import { readCheckpoint } from '../log/checkpoint.ts';
import { type Listing, listLog, LOG_FOLDER } from '../log/entries.ts';
import type { Log } from '../log/log.ts';
import { checkWritable } from '../log/protocol.ts';
import { OWN_FILE_PREFIX } from '../scan.ts';
import type { TableFolder } from '../table-folder.ts';
import { readCommitFiles } from './commit-files.ts';

/** A file that no commit names may belong to a write under way on any machine, so it is left alone this long. */
export const LEFTOVER_AGE_MS = 24 * 60 * 60 * 1000;

const UUID = '[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}';
/** What Tarn writes on the way to a commit: a staging folder, a data file, or a file about to be given its name. */
const OWN_WORK = new RegExp(
  `^_staging-${UUID}/|(^|/)(${OWN_FILE_PREFIX}${UUID}\\.parquet|\\.${UUID}\\.tmp)$`,
);
const LOG_FILE = new RegExp(
  `^${LOG_FOLDER}/(\\d{20})\\.(json|crc|checkpoint\\.(\\d{10}\\.\\d{10}\\.)?parquet)$`,
);

export interface Keeping {
  now: number;
  /** Every version that was the newest at some time this recently is kept. */
  window: number;
  /** So is this one, and all after it. */
  from?: number;
}

type Files = { path: string; size: number }[];

export interface Garbage {
  /** Data and change data files that only versions no longer kept have. */
  superseded: Files;
  log: Files;
  leftovers: Files;
  remove(): Promise<void>;
}

/** Checkpoints drop some tombstones, so this goes by the commits and a listing. What it does not recognise stays. */
export async function findGarbage(log: Log, keeping: Keeping): Promise<Garbage> {
  const { folder } = log;
  // Listed before the log is read: whatever is committed meanwhile is then either unlisted or known to be needed.
  const stored = [];
  for await (const file of folder.storage.walk(folder.root)) stored.push(file);
  const latest = await log.latest();
  if (!latest) throw new TarnError('not-found', `The table ${folder.name} does not exist.`);
  checkWritable(folder.name, latest.protocol, latest.metadata);
  const listing = await listLog(folder);
  const first = await firstKept(log, oldestVersion(listing, latest.version), keeping);
  const base = await snapshotAt(log, { version: first });
  const needed = new Set([...base.files, ...latest.files].map(({ path }) => path));
  const committed = new Set(base.tombstones.keys());
  for (const { version, written, removed } of await readCommitFiles(folder, listing.commits)) {
    for (const path of written) (version >= first ? needed : committed).add(path);
    for (const path of removed) committed.add(path);
  }

  const start = await startOfLog(folder, listing, first);
  const garbage: Omit<Garbage, 'remove'> = { superseded: [], log: [], leftovers: [] };
  for (const file of stored.sort((a, b) => (a.path < b.path ? -1 : 1))) {
    const path = file.path.slice(folder.root.length + 1);
    if (needed.has(path)) continue;
    const isOld = keeping.now - file.modified.getTime() > LEFTOVER_AGE_MS;
    if (committed.has(path)) garbage.superseded.push(file);
    else if (Number(LOG_FILE.exec(path)?.[1]) < start) garbage.log.push(file);
    else if (isOld && OWN_WORK.test(path)) garbage.leftovers.push(file);
  }

  async function remove(): Promise<void> {
    // A restore since the survey would have brought old files back into use.
    const live = new Set((await log.latest())?.files.map(({ path }) => folder.path(path)));
    // The log goes last, and oldest first, so that an interrupted clean-up can be finished.
    for (const files of [garbage.leftovers, garbage.superseded, garbage.log]) {
      await folder.storage.remove(files.map(({ path }) => path).filter((path) => !live.has(path)));
    }
  }
  return { ...garbage, remove };
}

async function firstKept(
  log: Log,
  oldest: number,
  { now, window, from = Infinity }: Keeping,
): Promise<number> {
  const timestamp = new Date(now - window);
  if ((await snapshotAt(log, { version: oldest })).timestamp > timestamp) return oldest;
  return Math.max(oldest, Math.min(from, (await snapshotAt(log, { timestamp })).version));
}

/** The newest checkpoint that leads to `first`. It is about to be the only way in, so it is read to be sure of it. */
async function startOfLog(folder: TableFolder, { checkpoints }: Listing, first: number): Promise<number> {
  for (const checkpoint of checkpoints.filter(({ version }) => version <= first).toReversed()) {
    const actions = await readCheckpoint(folder, checkpoint).catch(() => []);
    if (actions.some(({ metaData }) => metaData)) return checkpoint.version;
  }
  return 0;
}
