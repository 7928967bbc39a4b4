import { queryOptions } from '@tanstack/react-query';
import { shownRoot } from '../workspace/sync-workspace.ts';
import { forgetRuns } from './query-runs.ts';
import { loadTabs } from './tab-store.ts';

/** Read once for each opening of a workspace: from then on this window knows its tabs best. */
export const tabsQuery = queryOptions({
  queryKey: ['console/tabs'],
  queryFn: () => {
    forgetRuns();
    return loadTabs(shownRoot() ?? '');
  },
  staleTime: 'static',
  gcTime: Infinity,
});
