import { join } from 'node:path';
import { BrowserWindow } from 'electron';
import { packageRoot } from '../engine/package-root.ts';
import { isOwnUrl } from './scheme.ts';

/** An empty window that can show only Tarn's own page, and appears once that is drawn. */
export function createWindow(): BrowserWindow {
  const window = new BrowserWindow({
    title: 'Tarn',
    width: 1440,
    height: 900,
    minWidth: 900,
    minHeight: 560,
    show: false,
    webPreferences: {
      preload: join(packageRoot(), 'dist', 'electron', 'preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      webviewTag: false,
      spellcheck: false,
    },
  });
  window.once('ready-to-show', () => window.show());
  window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  window.webContents.on('will-frame-navigate', (event) => {
    if (!event.isMainFrame || !isOwnUrl(event.url)) event.preventDefault();
  });
  return window;
}
