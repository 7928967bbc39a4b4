/** The IPC channels between the preload script and the main process. */
export const CHANNELS = { call: 'tarn:call', cancel: 'tarn:cancel', event: 'tarn:event' } as const;
