import { create } from 'zustand';
import type { ConsoleTab } from '../../../electron/api/handlers/console.ts';
import type { FileVersion } from '../../../electron/api/handlers/files.ts';
import { call, failureOf } from '../../api/client.ts';
import { hasUnsavedText, type TabStore } from './tab-store.ts';

export const QUERIES_FOLDER = 'queries';

export const queryName = (file: string) => file.slice(QUERIES_FOLDER.length + 1).replace(/\.sql$/i, '');

const queryFile = (name: string) => `${QUERIES_FOLDER}/${name.trim().replace(/\.sql$/i, '')}.sql`;

/** By tab: the file as it is now, where that changed under unsaved work. */
export const useClashes = create<Record<string, FileVersion | undefined>>(() => ({}));

let lastTask: Promise<unknown> = Promise.resolve();

/** Our own write or rename is announced before its reply arrives, and must not be taken for someone else's. */
function inTurn(task: () => Promise<void>): Promise<void> {
  const result = lastTask.then(task);
  lastTask = result.catch(() => {});
  return result;
}

const tabsOf = (store: TabStore, file: string) => store.tabs.filter(({ saved }) => saved?.file === file);

export function openQuery(store: TabStore, file: string): Promise<void> {
  return inTurn(async () => {
    const [open] = tabsOf(store, file);
    if (open) return store.show(open.id);
    const version = await call('files/read', { file });
    store.open({ title: queryName(file), text: version.text, saved: { file, ...version } });
  });
}

/** Saves a tab to its file, or to a new one if `name` is given. It never writes over a version that it has not seen. */
export function saveQuery(store: TabStore, id: string, name?: string): Promise<void> {
  return inTurn(async () => {
    const { text, saved } = store.find(id) ?? {};
    const file = name === undefined ? saved?.file : queryFile(name);
    if (text === undefined || !file) return;
    const expectedHash = file === saved?.file ? saved.hash : null;
    const { hash } = await call('files/write', { file, text, expectedHash });
    store.update(id, { title: queryName(file), saved: { file, text, hash } });
    useClashes.setState({ [id]: undefined });
  });
}

export function renameQuery(store: TabStore, file: string, name: string): Promise<void> {
  return inTurn(async () => {
    const to = queryFile(name);
    if (to === file) return;
    await call('files/rename', { file, to });
    for (const { id, saved } of tabsOf(store, file)) {
      store.update(id, { title: queryName(to), saved: saved && { ...saved, file: to } });
    }
  });
}

/** Brings open tabs up to date with their files. A tab whose file has gone keeps its text, unsaved. */
export function followFiles(store: TabStore): Promise<void> {
  return inTurn(async () => {
    for (const { id, saved } of store.tabs) {
      if (!saved) continue;
      const version = await call('files/read', { file: saved.file }).catch((error: unknown) => {
        if (failureOf(error).code === 'not-found') store.update(id, { saved: undefined });
      });
      // The user may have typed while the file was being read.
      const tab = store.find(id);
      if (!tab || !version || version.hash === saved.hash) useClashes.setState({ [id]: undefined });
      else if (hasUnsavedText(tab) && tab.text !== version.text) useClashes.setState({ [id]: version });
      else settleClash(store, tab, version, version.text);
    }
  });
}

/** Takes `version` as the file's present state, and `text` as the tab's. */
export function settleClash(
  store: TabStore,
  { id, saved }: ConsoleTab,
  version: FileVersion,
  text: string,
): void {
  store.update(id, { text, saved: saved && { file: saved.file, ...version } });
  useClashes.setState({ [id]: undefined });
}
