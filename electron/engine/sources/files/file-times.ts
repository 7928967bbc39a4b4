import type { InboxFile } from './inbox.ts';

// File times advance in ticks: up to 16 ms on most file systems, and up to 2 s on those that keep no fraction.
const FINE_TICK_MS = 50;
const COARSE_TICK_MS = 2050;

/** Whether the file is so new that another write could leave its times as they are. */
export function isWithinTick(stats: InboxFile['stats']): boolean {
  if ('tag' in stats) return false;
  const { mtimeNs, ctimeNs, mtimeMs, ctimeMs } = stats;
  const tick = mtimeNs % 10_000_000n === 0n || ctimeNs % 10_000_000n === 0n ? COARSE_TICK_MS : FINE_TICK_MS;
  return [mtimeMs, ctimeMs].some((time) => Math.abs(Date.now() - Number(time)) < tick);
}
