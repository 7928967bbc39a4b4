import type { Input, Output } from '../../electron/api/contract.ts';
import { call, queryClient, useApi } from './client.ts';

/** The user's preferences, which outlast the window and its port. */
export function usePreferences() {
  return useApi('preferences/get', {}, { staleTime: Infinity });
}

/** Takes effect on screen at once; rejects if it could not be saved for next time. */
export async function setPreference(key: string, value: Input<'preferences/set'>['value']): Promise<void> {
  queryClient.setQueryData<Output<'preferences/get'>>(['preferences/get', {}], (all) => ({
    ...all,
    [key]: value,
  }));
  await call('preferences/set', { key, value });
}
