import type { QueryClient, QueryKey } from '@tanstack/react-query';

/**
 * Repeats the calls on screen under this key, or all of them, so that each answer is later than this moment.
 * React Query restarts a call under way only if an earlier one gave data, and a first answer may predate the change.
 */
export async function askAgain(client: QueryClient, queryKey: QueryKey = []): Promise<void> {
  const firstCalls = client
    .getQueryCache()
    .findAll({ queryKey, fetchStatus: 'fetching', predicate: ({ state }) => state.data === undefined });
  await Promise.all([
    client.invalidateQueries({ queryKey }),
    ...firstCalls.map(async (query) => {
      await query.promise?.catch(() => undefined);
      await client.invalidateQueries({ queryKey: query.queryKey, exact: true });
    }),
  ]);
}
