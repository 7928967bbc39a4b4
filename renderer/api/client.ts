import { QueryClient, useMutation, useQuery, type UseQueryOptions } from '@tanstack/react-query';
import { useEffect, useEffectEvent } from 'react';
import type { ApiEvent, Input, Method, Output } from '../../electron/api/contract.ts';
import { ApiError, UnreachableError } from './api-error.ts';
import { askAgain } from './ask-again.ts';
import { transport, useConnected } from './connection.ts';

export { ApiError, failureOf } from './api-error.ts';

/** The engine is on this computer, so being offline must not pause a call, and a retry would only repeat an error. */
export const queryClient = new QueryClient({
  defaultOptions: {
    queries: { networkMode: 'always', retry: false, refetchOnWindowFocus: false },
    mutations: { networkMode: 'always' },
  },
});

export async function call<M extends Method>(
  method: M,
  input: Input<M>,
  signal?: AbortSignal,
): Promise<Output<M>> {
  signal?.throwIfAborted();
  const id = crypto.randomUUID();
  const cancel = () => transport.cancel(id);
  signal?.addEventListener('abort', cancel);
  try {
    const reply = await transport.call(id, method, input).catch(() => {
      useConnected.setState(false, true);
      throw new UnreachableError({ code: 'internal', message: 'Tarn is not answering.' });
    });
    if (!reply.ok) throw new ApiError(reply.error);
    return reply.value as Output<M>;
  } finally {
    signal?.removeEventListener('abort', cancel);
  }
}

type QueryOptions<M extends Method> = Omit<UseQueryOptions<Output<M>, ApiError>, 'queryKey' | 'queryFn'>;

/** Cached under `[method, input]`, and cancelled in the engine when nothing on screen wants it any more. */
export function useApi<M extends Method>(method: M, input: Input<M>, options?: QueryOptions<M>) {
  return useQuery<Output<M>, ApiError>({
    queryKey: [method, input],
    queryFn: ({ signal }) => call(method, input, signal),
    ...options,
  });
}

/** Starts a call before anything on screen asks for it. Whoever does is given its answer, or its error. */
export function prefetch<M extends Method>(method: M, input: Input<M>): void {
  void queryClient.prefetchQuery({ queryKey: [method, input], queryFn: () => call(method, input) });
}

/** A call that changes something, with its pending state and error. */
export function useAction<M extends Method>(method: M) {
  return useMutation<Output<M>, ApiError, Input<M>>({ mutationFn: (input) => call(method, input) });
}

/** Asks again for whatever is on screen from these methods. */
export async function refresh(...methods: Method[]): Promise<void> {
  await Promise.all(methods.map((method) => askAgain(queryClient, [method])));
}

export function refreshAll(): void {
  void askAgain(queryClient);
}

export function useApiEvent(listener: (event: ApiEvent) => void): void {
  const onEvent = useEffectEvent(listener);
  useEffect(() => transport.subscribe((event) => onEvent(event)), []);
}
