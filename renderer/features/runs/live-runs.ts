import { useMemo } from 'react';
import { create } from 'zustand';
import type { RunEvent } from '../../../electron/api/contract.ts';
import { useApi } from '../../api/client.ts';
import { type LiveRun, mergeRuns } from './merge-runs.ts';

export const HISTORY_LENGTH = 100;

const useLive = create<Record<string, LiveRun>>(() => ({}));

export function recordRunEvent(event: RunEvent): void {
  useLive.setState((live) => {
    if (event.type === 'run-finished') return { [event.run.id]: { run: event.run, steps: {} } };
    // The start is heard twice, as an event and as the call's answer, and steps can come between.
    if (event.type === 'run-started')
      return { [event.run.id]: { run: event.run, steps: {}, ...live[event.run.id] } };
    const heard = live[event.runId];
    return { [event.runId]: { ...heard, steps: { ...heard?.steps, [event.step.name]: event.step } } };
  });
}

export function forgetLiveRuns(): void {
  useLive.setState({}, true);
}

/** Recent runs, newest first, with live progress. */
export function useRuns() {
  const query = useApi('runs/list', { limit: HISTORY_LENGTH });
  const live = useLive();
  const runs = useMemo(() => mergeRuns(query.data ?? [], live), [query.data, live]);
  return { query, runs };
}
