import { create } from 'zustand';
import type { Input } from '../../../electron/api/contract.ts';
import { call, refresh } from '../../api/client.ts';
import { dismissToast, toastError } from '../../components/toast.tsx';
import { recordRunEvent } from './live-runs.ts';

const REFUSED = 'The run could not start';

/** Shared, because a run can be started from any screen and shows in the top bar. */
export const useRunControl = create(() => ({ starting: false, panelOpen: false }));

export function setRunPanelOpen(panelOpen: boolean): void {
  useRunControl.setState({ panelOpen });
}

/** Resolves with the run's id once it starts. If it cannot, the user has been told why. */
export async function startRun(request: Input<'runs/start'> = {}): Promise<string | undefined> {
  useRunControl.setState({ starting: true });
  dismissToast(REFUSED);
  try {
    const run = await call('runs/start', request);
    recordRunEvent({ type: 'run-started', run });
    return run.id;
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
