import { create } from 'zustand';
import type { Transport } from '../../electron/api/contract.ts';
import { createHttpTransport } from './http-transport.ts';

const bridge = (window as { tarn?: Transport }).tarn;

/** Electron's preload provides one; a browser talks to the server that served the page. */
export const transport = bridge ?? createHttpTransport();

/** A server can stop under its page. Electron's main process cannot. */
export const canDisconnect = bridge === undefined;

export const useConnected = create(() => true);

/** Makes the cheapest call there is, and notes whether it was answered. */
export async function checkConnection(): Promise<void> {
  const reply = await transport.call(crypto.randomUUID(), 'preferences/get', {}).catch(() => undefined);
  // A server started again on the same port answers, but refuses this page's token.
  useConnected.setState(reply !== undefined && (reply.ok || reply.error.code !== 'usage'), true);
}
