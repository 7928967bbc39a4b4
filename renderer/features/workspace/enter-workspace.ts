import { create } from 'zustand';
import type { Input } from '../../../electron/api/contract.ts';
import { call } from '../../api/client.ts';
import { redirect } from '../../app/route.ts';
import { startRun } from '../runs/run-actions.ts';
import { shownRoot, syncWorkspace } from './sync-workspace.ts';

const useMove = create<{ from?: string } | null>(() => null);

/** Whether this workspace has just opened and the address still belongs to the one before. */
export function useArriving(root: string): boolean {
  return useMove((move) => move !== null && move.from !== root);
}

export function openWorkspace(root: string): Promise<void> {
  return enter(() => call('workspace/open', { root }), 'idle');
}

export function openSample(): Promise<void> {
  return enter(() => call('workspace/open-sample', {}), 'build');
}

export function createWorkspace(input: Input<'workspace/create'>): Promise<void> {
  return enter(() => call('workspace/create', input), input.sample ? 'build' : 'idle');
}

async function enter(open: () => Promise<unknown>, then: 'build' | 'idle'): Promise<void> {
  useMove.setState({ from: shownRoot() }, true);
  try {
    await open();
    await syncWorkspace();
    const runId = then === 'build' ? await startRun() : undefined;
    if (runId) redirect('build', runId);
    else redirect('');
  } finally {
    useMove.setState(null, true);
  }
}
