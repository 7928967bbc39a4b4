import { contextBridge, ipcRenderer } from 'electron';
import type { ApiEvent, Reply, Transport } from './api/contract.ts';
import { CHANNELS } from './desktop/channels.ts';

const listeners = new Set<(event: ApiEvent) => void>();

// Listeners never see Electron's own event object, which would hand ipcRenderer to the page.
ipcRenderer.on(CHANNELS.event, (_, event: ApiEvent) => {
  for (const listener of listeners) queueMicrotask(() => listener(event));
});

const transport: Transport = {
  call: (id, method, input) =>
    ipcRenderer.invoke(CHANNELS.call, id, method, input) as Promise<Reply<unknown>>,
  cancel: (id) => ipcRenderer.send(CHANNELS.cancel, id),
  subscribe(listener) {
    listeners.add(listener);
    return () => void listeners.delete(listener);
  },
};

contextBridge.exposeInMainWorld('tarn', transport);
