import { call, queryClient, refreshAll } from '../../api/client.ts';
import type { AppState, Workspace } from '../../api/types.ts';
import { closePalette } from '../../app/palette/palette-state.ts';
import { redirect } from '../../app/route.ts';
import { dismissAllToasts } from '../../components/overlays/toast.tsx';
import { forgetLiveRuns } from '../runs/live-runs.ts';
import { setRunPanelOpen } from '../runs/run-actions.ts';

const STATE_KEY = ['app/state', {}];

function shownWorkspace() {
  return queryClient.getQueryData<AppState>(STATE_KEY)?.workspace;
}

export function shownRoot(): string | undefined {
  return shownWorkspace()?.root;
}

/** Each target has a lake of its own, so it is as much another workspace as another folder is. */
export function workspaceKey(workspace: Workspace | null | undefined): string {
  return JSON.stringify([workspace?.root, workspace?.target]);
}

/** Catches up with the engine's open workspace. Nothing read from one workspace is ever shown in another. */
export async function syncWorkspace(): Promise<void> {
  await queryClient.cancelQueries({ queryKey: STATE_KEY });
  const state = await call('app/state', {}).catch(() => undefined);
  if (!state || workspaceKey(state.workspace) === workspaceKey(shownWorkspace())) {
    // If the call failed, asking again through the cache puts the failure on screen.
    refreshAll();
    return;
  }
  forgetLiveRuns();
  setRunPanelOpen(false);
  closePalette();
  dismissAllToasts();
  // The address names a table or a model of the workspace that was left, whichever window left it.
  if (shownRoot() !== undefined && shownRoot() !== state.workspace?.root) redirect('');
  queryClient.removeQueries({
    predicate: ({ queryKey }) => !/^(app|preferences)\//.test(String(queryKey[0])),
  });
  queryClient.setQueryData(STATE_KEY, state);
}
