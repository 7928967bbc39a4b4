import { useMemo } from 'react';
import { create } from 'zustand';
import type { RunEvent } from '../../../electron/api/contract.ts';
import { useApi } from '../../api/client.ts';
import { type LiveRun, mergeRuns } from './merge-runs.ts';

export const HISTORY_LENGTH = 100;
const ENDED_KEPT = 20;

const useLive = create<Record<string, LiveRun>>(() => ({}));

export function recordRunEvent(event: RunEvent): void {
  if (event.type === 'run-finished') forgetOldRuns();
  useLive.setState((live) => {
    if (event.type === 'run-finished') return { [event.run.id]: { run: event.run, steps: {} } };
    // The start is heard twice, as an event and as the call's answer, and steps can come between.
    if (event.type === 'run-started')
      return { [event.run.id]: { run: event.run, steps: {}, ...live[event.run.id] } };
    const heard = live[event.runId];
    return { [event.runId]: { ...heard, steps: { ...heard?.steps, [event.step.name]: event.step } } };
  });
}

/** Schedules go on for weeks in one window, and by now the run log has long had these. */
function forgetOldRuns(): void {
  const ended = Object.entries(useLive.getState()).filter(([, { run }]) => run && run.status !== 'running');
  const old = new Set(ended.slice(0, -ENDED_KEPT).map(([id]) => id));
  useLive.setState((live) => Object.fromEntries(Object.entries(live).filter(([id]) => !old.has(id))), true);
}

export function forgetLiveRuns(): void {
  useLive.setState({}, true);
}

/** Recent runs, newest first, with live progress: `history` on every target, and `runs` on the open one. */
export function useRuns() {
  const query = useApi('runs/list', { limit: HISTORY_LENGTH });
  const live = useLive();
  const workspace = useApi('app/state', {}, { refetchOnMount: false }).data?.workspace;
  const history = useMemo(() => mergeRuns(query.data ?? [], live), [query.data, live]);
  const runs = useMemo(() => {
    // A name that has no lake of its own, like no name, stands for the default target.
    const lakeOf = (name: string | null = null) => Math.max(0, workspace?.targets.indexOf(name) ?? 0);
    return history.filter((run) => lakeOf(run.target) === lakeOf(workspace?.target));
  }, [history, workspace]);
  return { query, history, runs };
}
