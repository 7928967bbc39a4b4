import { messageOf, TarnError } from '../../errors.ts';
import type { TableFolder } from '../table-folder.ts';
import { type Action, parseAction } from './actions.ts';

export const LOG_FOLDER = '_delta_log';

/** The actions that lead to a version: a commit's, or a checkpoint's. */
export interface Entry {
  version: number;
  timestamp: Date;
  actions: Action[];
  /** Of the commit's file, if the entry was read from storage and that file is still there. */
  tag?: string;
  /** Set for a checkpoint, whose actions do not tell it. */
  dataVersion?: number;
}

export interface Checkpoint {
  version: number;
  files: { path: string }[];
}

/** Both lists are oldest first. */
export interface Listing {
  commits: number[];
  checkpoints: Checkpoint[];
}

const COMMIT = /^(\d{20})\.json$/;
const CHECKPOINT = /^(\d{20})\.checkpoint\.(?:\d{10}\.(\d{10})\.)?parquet$/;
const V2_CHECKPOINT = /^(\d{20})\.checkpoint\.[\da-f-]{36}\.(?:json|parquet)$/i;

/** A version's file in the log, relative to the table's folder. */
export function logName(version: number, extension: string): string {
  return `${LOG_FOLDER}/${String(version).padStart(20, '0')}.${extension}`;
}

/** The storage path of a version's file in the log. */
export function logPath(folder: TableFolder, version: number, extension = 'json'): string {
  return folder.path(logName(version, extension));
}

export async function listLog(folder: TableFolder): Promise<Listing> {
  const { files } = await folder.storage.list(folder.path(LOG_FOLDER));
  const listing: Listing = { commits: [], checkpoints: [] };
  const parts = new Map<string, Checkpoint['files']>();
  for (const name of files) {
    const commit = COMMIT.exec(name);
    if (commit) listing.commits.push(Number(commit[1]));
    const [, whole] = V2_CHECKPOINT.exec(name) ?? [];
    if (whole)
      listing.checkpoints.push({ version: Number(whole), files: [{ path: `${LOG_FOLDER}/${name}` }] });
    const [, version, count = '1'] = CHECKPOINT.exec(name) ?? [];
    if (!version) continue;
    const found = [...(parts.get(version + count) ?? []), { path: `${LOG_FOLDER}/${name}` }];
    parts.set(version + count, found);
    if (found.length === Number(count)) listing.checkpoints.push({ version: Number(version), files: found });
  }
  return listing;
}

export async function readEntry(folder: TableFolder, version: number): Promise<Entry | undefined> {
  const path = logPath(folder, version);
  const file = await folder.storage.read(path);
  if (!file) return undefined;
  let actions: Action[];
  try {
    const lines = file.content.toString().split('\n');
    actions = lines.filter((line) => line.trim()).map(parseAction);
  } catch (error) {
    throw damagedLog(folder, `${folder.storage.locate(path)} cannot be read (${messageOf(error)})`);
  }
  if (actions.length === 0) throw damagedLog(folder, `${folder.storage.locate(path)} is empty`);
  // The recorded time comes first because copying a lake changes its files' times.
  const recorded = actions.find((action) => action.commitInfo)?.commitInfo?.timestamp;
  return { version, timestamp: new Date(recorded ?? file.modified), actions, tag: file.tag };
}

/** Adds a version to the log. False if another writer has taken that number. */
export async function writeEntry(folder: TableFolder, { version, actions }: Entry): Promise<boolean> {
  const path = logPath(folder, version);
  const content = actions.map((action) => `${JSON.stringify(action)}\n`).join('');
  if (await folder.storage.putIfAbsent(path, content)) return true;
  // Over a network, a repeated request can lose to its own first attempt. Each commit holds a unique id.
  return (await folder.storage.read(path))?.content.toString() === content;
}

export function damagedLog({ name, isAttached }: TableFolder, reason: string): TarnError {
  return new TarnError('storage', `The log of ${name} is damaged: ${reason}.`, {
    hint: isAttached
      ? 'Have the engine that writes it repair it, or detach it.'
      : "Restore the table's folder from a backup, or remove the folder and run again to rebuild the table.",
  });
}
