import { queryClient } from '../../api/client.ts';
import { openQuery } from '../../features/sql/saved-queries.ts';
import { loadTabs } from '../../features/sql/tab-store.ts';
import { shownRoot } from '../../features/workspace/sync-workspace.ts';
import { navigate } from '../route.ts';

/** Shows the query's tab in the console, which may not have been visited yet. */
export async function openSavedQuery(file: string): Promise<void> {
  const tabs = await queryClient.ensureQueryData({
    queryKey: ['console/tabs'],
    queryFn: () => loadTabs(shownRoot() ?? ''),
  });
  await openQuery(tabs, file);
  navigate('sql');
}
