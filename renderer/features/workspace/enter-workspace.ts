import { create } from 'zustand';
import type { Input } from '../../../electron/api/contract.ts';
import { call } from '../../api/client.ts';
import { redirect } from '../../app/route.ts';
import { toastError } from '../../components/overlays/toast.tsx';
import { startRun } from '../runs/run-actions.ts';
import { mayLeave } from './leave-dialog.tsx';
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

export async function closeWorkspace(): Promise<void> {
  if (await mayLeave()) await call('workspace/close', {});
}

export async function switchTarget(name: string | null): Promise<void> {
  if (await mayLeave('Switch target?', 'Switch')) await call('workspace/switch-target', { name });
}

/** For a change of workspace that has no dialog to show its failure in. */
export function reportSwitch(switching: Promise<void>): void {
  switching.catch((error: unknown) => toastError('The workspace could not be changed', error));
}

async function enter(open: () => Promise<unknown>, then: 'build' | 'idle'): Promise<void> {
  if (!(await mayLeave())) return;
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
