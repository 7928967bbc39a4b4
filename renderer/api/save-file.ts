import { call } from './client.ts';
import { canDisconnect } from './connection.ts';

/** Long enough for a browser that asks where to save before it reads the file. */
const KEEP_MS = 60_000;

/** Saves a small file made in the window: as a download in a browser, through a save dialog on the desktop. */
export async function saveFile(name: string, content: Blob): Promise<void> {
  if (canDisconnect) {
    const url = URL.createObjectURL(content);
    startDownload(url, name);
    setTimeout(() => URL.revokeObjectURL(url), KEEP_MS);
  } else {
    await call('results/save-file', { name, base64: await toBase64(content) });
  }
}

/** Without a name, the server's is used. */
export function startDownload(url: string, name = ''): void {
  Object.assign(document.createElement('a'), { href: url, download: name }).click();
}

function toBase64(content: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => {
      const url = typeof reader.result === 'string' ? reader.result : '';
      resolve(url.slice(url.lastIndexOf(',') + 1));
    };
    reader.onerror = () => reject(reader.error ?? new Error('The file could not be read.'));
    reader.readAsDataURL(content);
  });
}
