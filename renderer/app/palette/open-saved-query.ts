import { queryClient } from '../../api/client.ts';
import { openQuery } from '../../features/sql/saved-queries.ts';
import { tabsQuery } from '../../features/sql/tabs-query.ts';
import { navigate } from '../route.ts';

/** Shows the query's tab in the console, which may not have been visited yet. */
export async function openSavedQuery(file: string): Promise<void> {
  const tabs = await queryClient.ensureQueryData(tabsQuery);
  await openQuery(tabs, file);
  navigate('sql');
}
