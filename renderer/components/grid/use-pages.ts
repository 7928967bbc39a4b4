import { useQueries } from '@tanstack/react-query';
import type { Cell, ResultHandle, View } from '../../../electron/api/handlers/results.ts';
import { call } from '../../api/client.ts';
import { clamp } from './selection.ts';

const PAGE_CELLS = 10_000;
const LOOK_AHEAD_ROWS = 50;
/** A page that the scroll bar only passes over is never asked for. */
const SETTLE_MS = 30;

/** A result never changes, and nothing off screen is kept: the window holds a few pages however far it scrolls. */
export const WHILE_SHOWN = { staleTime: Infinity, gcTime: 0 };

/** The pages that cover the rows from `first` up to `end`, and a little either side. */
export function usePages(result: ResultHandle, view: View, first: number, end: number) {
  const limit = clamp(Math.floor(PAGE_CELLS / result.columns.length), 25, 200);
  const firstPage = Math.floor(Math.max(0, first - LOOK_AHEAD_ROWS) / limit);
  const lastPage = Math.max(
    firstPage,
    Math.floor(Math.min(end + LOOK_AHEAD_ROWS, result.rowCount - 1) / limit),
  );
  const pages = useQueries({
    queries: Array.from({ length: lastPage - firstPage + 1 }, (_, index) => {
      const input = { id: result.id, view, offset: (firstPage + index) * limit, limit };
      return {
        queryKey: ['results/page', input],
        queryFn: async ({ signal }: { signal: AbortSignal }) => {
          if (input.offset > 0) await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
          return call('results/page', input, signal);
        },
        ...WHILE_SHOWN,
      };
    }),
  });
  return {
    rowAt: (row: number): Cell[] | undefined =>
      pages[Math.floor(row / limit) - firstPage]?.data?.[row % limit],
    /** Some loaded rows, to judge column widths by. */
    sample: pages[0]?.data,
    loading: pages.some((page) => page.isPending),
    error: pages.find((page) => page.error)?.error,
    retry: () => pages.filter((page) => page.error).forEach((page) => void page.refetch()),
  };
}

export type Pages = ReturnType<typeof usePages>;
