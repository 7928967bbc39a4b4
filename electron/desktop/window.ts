import { join } from 'node:path';
import { BrowserWindow, dialog, screen } from 'electron';
import type { UserSettings } from '../api/user-settings.ts';
import { messageOf } from '../engine/errors.ts';
import { packageRoot } from '../engine/package-root.ts';
import { isOwnUrl } from './scheme.ts';
import { MIN_SIZE, restoreWindowState, type WindowState } from './window-state.ts';

/** An empty window that can show only Tarn's own page, and appears where it was left once that is drawn. */
export async function createWindow(settings: UserSettings): Promise<BrowserWindow> {
  const state = restoreWindowState(
    (await settings.read()).preferences.window,
    screen.getPrimaryDisplay().workArea,
    screen.getAllDisplays().map(({ workArea }) => workArea),
  );
  const window = new BrowserWindow({
    title: 'Tarn',
    icon: join(packageRoot(), 'resources', 'icons', '256x256.png'),
    ...state.bounds,
    minWidth: MIN_SIZE.width,
    minHeight: MIN_SIZE.height,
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
  window.once('ready-to-show', () => {
    // Not sooner, because maximising also shows the window.
    if (state.maximized) window.maximize();
    window.show();
    if (state.fullScreen) window.setFullScreen(true);
  });
  window.on('close', () => remember(window, settings));

  const contents = window.webContents;
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  contents.on('will-frame-navigate', (event) => {
    if (!event.isMainFrame || !isOwnUrl(event.url)) event.preventDefault();
  });
  contents.on('render-process-gone', (_, { reason }) => {
    if (reason !== 'clean-exit') void offerReload(window, reason);
  });
  return window;
}

export function bringForward(window: BrowserWindow): void {
  if (window.isDestroyed()) return;
  if (window.isMinimized()) window.restore();
  window.focus();
}

function remember(window: BrowserWindow, settings: UserSettings): void {
  const state: WindowState = {
    bounds: window.getNormalBounds(),
    maximized: window.isMaximized(),
    fullScreen: window.isFullScreen(),
  };
  settings
    .setPreference('window', state)
    .catch((error: unknown) => console.warn(`Could not save the window's place: ${messageOf(error)}`));
}

async function offerReload(window: BrowserWindow, reason: string): Promise<void> {
  const { response } = await dialog.showMessageBox(window, {
    type: 'error',
    message: `The window has stopped working (${reason}).`,
    detail: 'Saved files, tables and runs are not affected.',
    buttons: ['Reload', 'Quit'],
    cancelId: 0,
  });
  if (window.isDestroyed()) return;
  if (response === 0) window.webContents.reload();
  else window.close();
}
