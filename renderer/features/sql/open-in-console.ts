import { create } from 'zustand';
import { navigate } from '../../app/route.ts';

/** Queries that other screens have sent. The console turns them into tabs once its own have loaded. */
export const useArrivals = create<{ sql: string; title?: string }[]>(() => []);

export function openInConsole(sql: string, title?: string): void {
  useArrivals.setState((arrivals) => [...arrivals, { sql, title }], true);
  navigate('sql');
}
