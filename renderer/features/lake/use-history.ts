import { keepPreviousData } from '@tanstack/react-query';
import { useState } from 'react';
import { useApi } from '../../api/client.ts';

const PAGE = 200;

/** A table's newest commits. `showOlder` is there while there may be more. */
export function useHistory(table: string) {
  const [limit, setLimit] = useState(PAGE);
  const query = useApi('lake/history', { table, limit }, { placeholderData: keepPreviousData });
  const hasMore = query.isPlaceholderData || query.data?.length === limit;
  return { query, showOlder: hasMore ? () => setLimit(limit + PAGE) : undefined };
}
