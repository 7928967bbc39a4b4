import { useQuery } from '@tanstack/react-query';
import { create } from 'zustand';
import type { Draft, FileVersion } from '../../../electron/api/handlers/files.ts';
import { call, failureOf, queryClient, refresh } from '../../api/client.ts';
import { toastError } from '../../components/overlays/toast.tsx';

interface Drafts {
  /** The workspace that they belong to. */
  root?: string;
  drafts: Readonly<Record<string, Draft>>;
  /** Files being saved. Their change on disk is ours, and so no conflict. */
  saving: readonly string[];
}

/** Unsaved text, by file. The engine keeps a copy, so it outlasts the screen, the window and the app. */
export const useDrafts = create<Drafts>(() => ({ drafts: {}, saving: [] }));

const KEPT_DRAFTS = {
  queryKey: ['files/drafts'],
  staleTime: Infinity,
  async queryFn() {
    const kept = await call('files/drafts', {});
    if (kept.root !== useDrafts.getState().root) useDrafts.setState(kept);
    return kept.root;
  },
};

/** Succeeds once `useDrafts` holds the open workspace's drafts. */
export function useKeptDrafts() {
  return useQuery(KEPT_DRAFTS);
}

export function draftTexts(drafts = useDrafts.getState().drafts): Record<string, string> {
  return Object.fromEntries(Object.entries(drafts).map(([file, { text }]) => [file, text]));
}

/** `null` discards the draft. */
export function setDraft(file: string, draft: Draft | null): void {
  const { root = '', drafts } = useDrafts.getState();
  const { [file]: before, ...others } = drafts;
  if (!before && !draft) return;
  useDrafts.setState({ drafts: draft ? { ...others, [file]: draft } : others });
  unkept.set(file, { root, file, draft });
  void keepDrafts();
}

/** `disk` is absent if the file has been deleted. */
export function editDraft(file: string, text: string, disk: FileVersion | undefined): void {
  const { drafts, saving } = useDrafts.getState();
  const { base = disk?.hash ?? null } = drafts[file] ?? {};
  setDraft(file, text === disk?.text && !saving.includes(file) ? null : { text, base });
}

let lastSave: Promise<unknown> = Promise.resolve();

/** Saves the drafts that match. Rejects, and keeps the draft, if a file has changed since its draft began. */
export function saveDrafts(matches: (file: string) => boolean): Promise<void> {
  const saved = lastSave.then(async () => {
    await queryClient.ensureQueryData(KEPT_DRAFTS);
    for (const file of Object.keys(useDrafts.getState().drafts).filter(matches)) await save(file);
  });
  lastSave = saved.catch(() => {});
  return saved;
}

async function save(file: string): Promise<void> {
  const draft = useDrafts.getState().drafts[file];
  if (!draft) return;
  const { text, base } = draft;
  useDrafts.setState({ saving: [file] });
  try {
    const { hash } = await call('files/write', { file, text, expectedHash: base });
    const queryKey = ['files/read', { file }];
    await queryClient.cancelQueries({ queryKey });
    queryClient.setQueryData<FileVersion>(queryKey, { text, hash });
    // Typing may have gone on meanwhile.
    const newer = useDrafts.getState().drafts[file]?.text ?? text;
    setDraft(file, newer === text ? null : { text: newer, base: hash });
  } catch (error) {
    if (failureOf(error).code === 'conflict') void refresh('files/read');
    throw error;
  } finally {
    useDrafts.setState({ saving: [] });
  }
}

const unkept = new Map<string, { root: string; file: string; draft: Draft | null }>();
let isKeeping = false;

/** One call at a time, with the newest text, however fast the typing. What fails is sent with the next edit. */
async function keepDrafts(): Promise<void> {
  if (isKeeping) return;
  isKeeping = true;
  addEventListener('beforeunload', askBeforeLeaving);
  try {
    for (const [file, input] of unkept) {
      await call('files/keep-draft', input);
      const newest = unkept.get(file);
      unkept.delete(file);
      if (newest && newest !== input) unkept.set(file, newest);
    }
    removeEventListener('beforeunload', askBeforeLeaving);
  } catch (error) {
    toastError('Unsaved changes exist only in this window', error);
  } finally {
    isKeeping = false;
  }
}

function askBeforeLeaving(event: BeforeUnloadEvent): void {
  if ([...unkept.values()].some(({ draft }) => draft)) event.preventDefault();
}
