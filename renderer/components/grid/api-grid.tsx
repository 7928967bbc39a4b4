import { type ReactNode, useEffect, useEffectEvent, useState } from 'react';
import type { Input, Method, Output } from '../../../electron/api/contract.ts';
import type { ResultHandle } from '../../../electron/api/handlers/results.ts';
import { call } from '../../api/client.ts';
import { ErrorState } from '../feedback/error-state.tsx';
import { LoadingState } from '../feedback/loading-state.tsx';
import styles from './grid.module.css';
import { ResultGrid } from './result-grid.tsx';

type ResultMethod = { [M in Method]: Output<M> extends ResultHandle ? M : never }[Method];

interface ApiGridProps<M extends ResultMethod> {
  method: M;
  input: Input<M>;
  label: string;
  fileName?: string;
  /** Shown in place of a result without rows. */
  empty?: ReactNode;
}

/** The result of an API call, open while this is on screen. New input keeps the sort, filters and position. */
export function ApiGrid<M extends ResultMethod>({ method, input, empty, ...grid }: ApiGridProps<M>) {
  const [attempt, setAttempt] = useState(0);
  const [outcome, setOutcome] = useState<{ request: string; result?: ResultHandle; error?: unknown }>();
  const request = JSON.stringify([method, input, attempt]);
  const open = useEffectEvent((signal: AbortSignal) => call(method, input, signal) as Promise<ResultHandle>);

  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    open(signal).then(
      (result) => (signal.aborted ? close(result) : setOutcome({ request, result })),
      (error: unknown) => signal.aborted || setOutcome({ request, error }),
    );
    return () => controller.abort();
  }, [request]);

  // The last result stays open, and on screen, until the next one has come.
  const result = outcome?.result;
  useEffect(() => result && (() => close(result)), [result]);

  const reopen = () => setAttempt(attempt + 1);
  const isStale = outcome?.request !== request;
  if (!result) return isStale ? <LoadingState /> : <ErrorState error={outcome.error} onRetry={reopen} />;
  if (result.rowCount === 0 && empty) return isStale ? <LoadingState /> : empty;
  return (
    <div className={styles.frame} data-stale={isStale || undefined}>
      <ResultGrid result={result} onReopen={reopen} {...grid} />
    </div>
  );
}

/** If this fails, the engine has gone or will let the result expire. */
function close({ id }: ResultHandle): void {
  call('results/close', { id }).catch(() => {});
}
