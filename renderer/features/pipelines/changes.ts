import type { Input } from '../../../electron/api/contract.ts';
import { call, refresh } from '../../api/client.ts';
import { saveDrafts, setDraft } from './drafts.ts';

export type Change = Input<'pipelines/change'>;

/** Asks again for all that the screen derives from the workspace's files. */
export function refreshPipelines(): Promise<void> {
  void refresh('pipelines/forecast', 'pipelines/check', 'pipelines/compile');
  return refresh('pipelines/list', 'pipelines/outline', 'files/list', 'files/read');
}

/** A change is made to the files on disk, so the unsaved text of those that it touches is saved first. */
export async function applyChange(change: Change): Promise<void> {
  const { written, moved } = await call('pipelines/describe-change', change);
  // Unsaved text anywhere may hold the name that a rename is about to replace.
  const isRename = change.kind.startsWith('rename-');
  await saveDrafts((file) => isRename || written.includes(file) || moved.includes(file));
  const { removed } = await call('pipelines/change', change);
  for (const file of removed) setDraft(file, null);
  await refreshPipelines();
}
