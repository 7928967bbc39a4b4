import { useEffect, useState } from 'react';
import type { Input, Output } from '../../../electron/api/contract.ts';
import { call } from '../../api/client.ts';

export type Preview = Output<'imports/preview'>;
type Request = Input<'imports/preview'>;

const TYPING_MS = 200;

/** The preview of a request. The last good one stays on screen, and its rows open, until the next has come. */
export function usePreview(request: Request | undefined, isComplete: boolean) {
  const [outcome, setOutcome] = useState<{ key?: string; preview?: Preview; error?: unknown }>({});
  const key = request && JSON.stringify([request, isComplete]);

  useEffect(() => {
    if (!key) return undefined;
    const [input] = JSON.parse(key) as [Request];
    const controller = new AbortController();
    const { signal } = controller;
    const timer = setTimeout(() => {
      call('imports/preview', input, signal).then(
        (preview) => (signal.aborted ? close(preview) : setOutcome({ key, preview })),
        (error: unknown) => signal.aborted || setOutcome(({ preview }) => ({ key, preview, error })),
      );
    }, TYPING_MS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [key]);

  const { preview, error } = outcome;
  useEffect(() => preview && (() => close(preview)), [preview]);
  return { preview, error, isStale: outcome.key !== key };
}

/** If this fails, the engine has gone or will let the result expire. */
function close({ result }: Preview): void {
  call('results/close', { id: result.id }).catch(() => {});
}
