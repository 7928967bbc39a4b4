import { readdir, rm } from 'node:fs/promises';
import { z } from 'zod';
import { MISSING, unless } from '../../storage/disk.ts';
import { readState, statePath, writeState } from '../../workspace/state-directory.ts';

const MAX_TEXT_LENGTH = 2 * 1024 * 1024;
const MAX_HISTORY_ENTRIES = 200;

export const sqlTextSchema = z.string().max(MAX_TEXT_LENGTH, 'A tab holds at most 2 MB of text.');

export const tabSchema = z.object({
  id: z.uuid(),
  title: z.string().max(1000),
  text: sqlTextSchema,
  /** The saved query that it edits, as that was when last read or written. */
  saved: z.object({ file: z.string().max(1000), text: sqlTextSchema, hash: z.string().max(100) }).optional(),
  openedAt: z.number(),
  viewedAt: z.number(),
});

const entrySchema = z.object({
  sql: z.string(),
  at: z.number(),
  ms: z.number(),
  status: z.enum(['success', 'failed', 'cancelled']),
  rows: z.number().optional(),
});

export type ConsoleTab = z.infer<typeof tabSchema>;
export type HistoryEntry = z.infer<typeof entrySchema>;

// One file a tab, so that two windows on a workspace cannot lose each other's.
const tabPath = (root: string, ...name: string[]) => statePath(root, 'console', 'tabs', ...name);
const historyPath = (root: string) => statePath(root, 'console', 'history.json');

export async function readTabs(root: string): Promise<ConsoleTab[]> {
  const names = (await unless(MISSING, readdir(tabPath(root)))) ?? [];
  const stored = await Promise.all(
    names.filter((name) => name.endsWith('.json')).map((name) => readState(tabPath(root, name))),
  );
  return stored.flatMap((tab) => tabSchema.safeParse(tab).data ?? []).sort((a, b) => a.openedAt - b.openedAt);
}

export function writeTab(root: string, tab: ConsoleTab): Promise<void> {
  return writeState(tabPath(root, `${tab.id}.json`), tab);
}

export function removeTab(root: string, id: string): Promise<void> {
  return rm(tabPath(root, `${id}.json`), { force: true });
}

/** Newest first. */
export async function readHistory(root: string): Promise<HistoryEntry[]> {
  return z.array(entrySchema).safeParse(await readState(historyPath(root))).data ?? [];
}

/** A query that is run again moves to the top. */
export async function addToHistory(root: string, entry: HistoryEntry): Promise<void> {
  const older = (await readHistory(root)).filter(({ sql }) => sql !== entry.sql);
  let length = 0;
  const kept = [entry, ...older].filter(
    ({ sql }, index) => index < MAX_HISTORY_ENTRIES && (length += sql.length) <= MAX_TEXT_LENGTH,
  );
  await writeState(historyPath(root), kept);
}

export function clearHistory(root: string): Promise<void> {
  return rm(historyPath(root), { force: true });
}
