import { create } from 'zustand';
import type { Failure, Input } from '../../../electron/api/contract.ts';
import type { ConsoleAnswer } from '../../../electron/api/handlers/console.ts';
import { call, failureOf, refresh } from '../../api/client.ts';

export type QueryRun = { id: string; text: string } & (
  | { status: 'running'; startedAt: number; controller: AbortController }
  | { status: 'answered'; answer: ConsoleAnswer }
  | { status: 'failed'; failure: Failure }
  | { status: 'stopped'; ms: number }
);

const HISTORY_DELAY_MS = 1000;

/** The latest run of each tab. It outlives the screen, so a query goes on while the user looks at another. */
export const useQueryRuns = create<Record<string, QueryRun | undefined>>(() => ({}));

/** Takes the place of the tab's last run, stopping that if need be. */
export async function startQuery(tabId: string, request: Omit<Input<'console/run'>, 'id'>): Promise<void> {
  discardRun(tabId);
  const run = { id: crypto.randomUUID(), text: request.text };
  const controller = new AbortController();
  useQueryRuns.setState({ [tabId]: { ...run, status: 'running', startedAt: Date.now(), controller } });
  const ended = await call('console/run', { ...request, id: run.id }, controller.signal).then(
    (answer): QueryRun => ({ ...run, status: 'answered', answer }),
    (error: unknown): QueryRun => ({ ...run, status: 'failed', failure: failureOf(error) }),
  );
  if (controller.signal.aborted) release(ended);
  else useQueryRuns.setState({ [tabId]: ended });
  // A cancelled call ends here before the engine has recorded it.
  setTimeout(() => void refresh('console/history'), controller.signal.aborted ? HISTORY_DELAY_MS : 0);
}

/** The tab is free at once; the engine catches up in its own time. */
export function stopQuery(tabId: string): void {
  const run = useQueryRuns.getState()[tabId];
  if (run?.status !== 'running') return;
  release(run);
  const { id, text, startedAt } = run;
  useQueryRuns.setState({ [tabId]: { id, text, status: 'stopped', ms: Date.now() - startedAt } });
}

export function discardRun(tabId: string): void {
  release(useQueryRuns.getState()[tabId]);
  useQueryRuns.setState({ [tabId]: undefined });
}

/** The engine drops a workspace's results when it closes it. */
export function forgetRuns(): void {
  useQueryRuns.setState({}, true);
}

function release(run: QueryRun | undefined): void {
  if (run?.status === 'running') run.controller.abort();
  if (run?.status !== 'answered' || run.answer.kind !== 'rows') return;
  // If the engine cannot be reached, the result has gone with it.
  call('results/close', { id: run.answer.result.id }).catch(() => {});
}
