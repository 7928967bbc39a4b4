import { useMutation } from '@tanstack/react-query';
import type { Output } from '../../../electron/api/contract.ts';
import { call, refresh, useApi } from '../../api/client.ts';
import { toastError } from '../../components/overlays/toast.tsx';

export type Stream = Output<'streams/list'>['streams'][number];

/** Stands where a run's id would, which always ends in digits. */
export const STREAMS = 'streams';

/** No event tells of a stream's state, which another process may be keeping. */
const REFRESH_MS = { on: 1000, off: 5000 };

export const STATES = {
  stopped: { label: 'Stopped', tone: 'neutral' },
  starting: { label: 'Starting', tone: 'accent' },
  running: { label: 'Live', tone: 'success' },
  'catching-up': { label: 'Catching up', tone: 'accent' },
  retrying: { label: 'Retrying', tone: 'warning' },
  waiting: { label: 'Waiting', tone: 'neutral' },
} as const;

export function isOn({ state }: Stream): boolean {
  return state !== 'stopped';
}

export function useStreams(enabled = true) {
  return useApi(
    'streams/list',
    {},
    { enabled, refetchInterval: ({ state }) => REFRESH_MS[state.data?.streams.some(isOn) ? 'on' : 'off'] },
  );
}

export function useStreamSwitch({ pipeline, source }: Stream) {
  return useMutation({
    mutationFn: (on: boolean) => call('streams/switch', { pipeline, source, on }),
    onSuccess: () => refresh('streams/list'),
    onError: (error, on) => toastError(`The stream could not be ${on ? 'started' : 'stopped'}`, error),
  });
}

export function feedLabel({ feed }: Stream): string {
  if (feed?.kind === 'kafka') return `Kafka topic ${feed.topic}`;
  if (feed?.kind === 'generator') return 'Synthetic generator';
  return feed ? 'Polled HTTP' : 'No feed';
}
