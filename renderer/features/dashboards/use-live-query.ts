import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ApiEvent, Input, Output } from '../../../electron/api/contract.ts';
import { call, queryClient, useApiEvent, type ApiError } from '../../api/client.ts';

/**
 * A call that is made again when its input, its definition in the file or its data changes. The last
 * answer stays on screen meanwhile, and a call whose answer is no longer wanted is cancelled.
 */
export function useLiveQuery<M extends 'dashboards/filters' | 'dashboards/tile'>(
  method: M,
  input: Input<M>,
  definition: unknown,
  isOutdatedBy: (event: ApiEvent, data: Output<M> | undefined) => boolean,
) {
  const queryKey = [method, input, definition];
  const query = useQuery<Output<M>, ApiError>({
    queryKey,
    queryFn: ({ signal }) => call(method, input, signal),
    placeholderData: keepPreviousData,
  });
  useApiEvent((event) => {
    if (!isOutdatedBy(event, query.data)) return;
    // A call under way may have pinned the old version, so another follows it. It is left to finish, or a stream
    // that commits faster than the call answers would keep it from ever answering.
    const ask = () => queryClient.invalidateQueries({ queryKey }, { cancelRefetch: false });
    void (queryClient.isFetching({ queryKey }) > 0 ? ask().then(ask) : ask());
  });
  return query;
}
