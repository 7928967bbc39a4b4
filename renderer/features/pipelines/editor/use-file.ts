import { useEffect } from 'react';
import { useApi } from '../../../api/client.ts';
import { editDraft, setDraft, useDrafts } from '../drafts.ts';

/** A file as the editor shows it: the unsaved text if there is any, and otherwise whatever is on disk now. */
export function useFile(file: string) {
  const query = useApi('files/read', { file });
  const draft = useDrafts(({ drafts }) => drafts[file]);
  const isSaving = useDrafts(({ saving }) => saving.includes(file));
  const isGone = query.error?.failure.code === 'not-found';
  const disk = isGone ? undefined : query.data;
  const base = disk?.hash ?? null;
  const isKnown = isGone || (disk !== undefined && query.isFetchedAfterMount);
  // If the file has come to hold the same text, there is nothing left to save or to choose between.
  const isRedundant = isKnown && !isSaving && draft !== undefined && draft.text === disk?.text;
  useEffect(() => {
    if (isRedundant) setDraft(file, null);
  }, [isRedundant, file]);
  return {
    query,
    disk,
    text: draft?.text ?? disk?.text,
    isUnsaved: draft !== undefined,
    isSaving,
    /** The file on disk is no longer the one that the unsaved text started from. */
    isInConflict: draft !== undefined && isKnown && !isSaving && draft.base !== base,
    edit: (text: string) => editDraft(file, text, disk),
    keepMine: () => draft && setDraft(file, { text: draft.text, base }),
    discard: () => setDraft(file, null),
  };
}

export type OpenFile = ReturnType<typeof useFile>;
