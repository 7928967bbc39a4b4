import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { isUnreachable } from '../../api/api-error.ts';
import { ErrorState } from './error-state.tsx';
import { LoadingState } from './loading-state.tsx';

interface QueryViewProps<Data> {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}

/** A query's loading state, error or data. A lost connection has its own banner, so the last data stays. */
export function QueryView<Data>({ query, children }: QueryViewProps<Data>) {
  if (query.error && !(isUnreachable(query.error) && query.data !== undefined)) {
    return <ErrorState error={query.error} onRetry={query.refetch} />;
  }
  return query.data === undefined ? <LoadingState /> : children(query.data);
}
