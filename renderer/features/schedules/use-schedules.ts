import type { Output } from '../../../electron/api/contract.ts';
import { useApi } from '../../api/client.ts';

export type Schedule = Output<'schedules/list'>['schedules'][number];
export type FileTrigger = Output<'schedules/file-triggers'>[number];

/** No event tells of a slot that falls due, of a file that lands, or of a switch made on the command line. */
const REFRESH_MS = 5000;

export function useSchedules() {
  return useApi('schedules/list', {}, { refetchInterval: REFRESH_MS });
}

export function useFileTriggers(): FileTrigger[] {
  return useApi('schedules/file-triggers', {}, { refetchInterval: REFRESH_MS }).data ?? [];
}

/** Those that are on come first, in the order in which they will run. */
export function soonestFirst(schedules: readonly Schedule[]): Schedule[] {
  const rank = ({ on, due, next }: Schedule) => (!on ? 'off' : due ? '0' : (next?.time ?? 'never'));
  return schedules.toSorted((a, b) => rank(a).localeCompare(rank(b)));
}

const slotFormat = new Intl.DateTimeFormat('en-GB', {
  timeZone: 'UTC',
  weekday: 'short',
  day: 'numeric',
  month: 'short',
  year: 'numeric',
});

/** `Mon, 2 Mar 2026, 06:00`, as the clocks of the schedule's own zone will show it. */
export function formatSlot({ local }: { local: string }): string {
  return `${slotFormat.format(new Date(local.slice(0, 10)))}, ${local.slice(11).replace(/:00$/, '')}`;
}
