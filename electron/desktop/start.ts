import { app as electron, dialog, session } from 'electron';
import { App } from '../api/app.ts';
import type { Dispatcher } from '../api/dispatcher.ts';
import { formatProblem, toFailure } from '../engine/errors.ts';
import { loadRendererFiles } from '../server/renderer-files.ts';
import { connectWindow } from './ipc.ts';
import { PAGE_URL } from './scheme.ts';
import { prepareSession } from './session.ts';
import { createWindow } from './window.ts';

export async function startDesktop(): Promise<void> {
  const app = new App('desktop');
  await electron.whenReady();
  prepareSession(session.defaultSession, await loadRendererFiles());
  await app.launch(electron.commandLine.getSwitchValue('workspace') || undefined).catch((error: unknown) => {
    dialog.showErrorBox('Tarn could not open the workspace', formatProblem(toFailure(error)));
  });

  const window = createWindow();
  quitCleanly(app, connectWindow(window.webContents, app));
  await window.loadURL(PAGE_URL);
}

/** Holds the quit back until runs and queries have stopped, so that DuckDB is idle when the process ends. */
function quitCleanly(app: App, dispatcher: Dispatcher): void {
  electron.on('window-all-closed', () => electron.quit());
  electron.on('will-quit', (event) => {
    event.preventDefault();
    void Promise.allSettled([dispatcher.cancelAll(), app.close()]).then(() => electron.exit(0));
  });
}
