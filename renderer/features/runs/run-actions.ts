import { create } from 'zustand';
import type { Input } from '../../../electron/api/contract.ts';
import { call, refresh } from '../../api/client.ts';
import type { Run } from '../../api/types.ts';
import { dismissToast, toastError } from '../../components/overlays/toast.tsx';
import { saveDrafts } from '../pipelines/drafts.ts';
import { pipelineOf } from '../pipelines/files.ts';
import { recordRunEvent } from './live-runs.ts';

const REFUSED = 'The run could not start';

/** Shared, because a run can be started from any screen and shows in the top bar. */
export const useRunControl = create(() => ({ starting: false, panelOpen: false }));

export function setRunPanelOpen(panelOpen: boolean): void {
  useRunControl.setState({ panelOpen });
}

/** Saves the unsaved files that the run would read, since the user expects it to run what they see. */
export async function afterSavingDrafts(
  pipeline: string | undefined,
  start: () => Promise<Run>,
): Promise<string> {
  await saveDrafts((file) => !pipeline || pipelineOf(file) === pipeline);
  const run = await start();
  recordRunEvent({ type: 'run-started', run });
  return run.id;
}

export function requestRun(request: Input<'runs/start'> | Input<'runs/backfill'>): Promise<string> {
  return afterSavingDrafts(request.pipeline, () =>
    'from' in request ? call('runs/backfill', request) : call('runs/start', request),
  );
}

/** Resolves with the run's id once it starts. If it cannot, the user has been told why. */
export async function startRun(request: Input<'runs/start'> = {}): Promise<string | undefined> {
  useRunControl.setState({ starting: true });
  dismissToast(REFUSED);
  try {
    return await requestRun(request);
  } catch (error) {
    toastError(REFUSED, error);
    void refresh('pipelines/list', 'runs/list');
    return undefined;
  } finally {
    useRunControl.setState({ starting: false });
  }
}

/** Runs every pipeline, with the progress panel open. */
export async function runAll(): Promise<void> {
  if (await startRun()) setRunPanelOpen(true);
}
