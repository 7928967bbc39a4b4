import { setTimeout as delay } from 'node:timers/promises';
import { app as electron, dialog, type BrowserWindow } from 'electron';
import type { App } from '../api/app.ts';
import type { Dispatcher } from '../api/dispatcher.ts';

// Commits are atomic, so a run that will not stop can be left: it is recorded as interrupted.
const STOP_WITHIN_MS = 15_000;

const STOP_RUN = {
  message: 'A run is in progress.',
  detail: 'Quitting cancels it. Finished tables are kept, and the next run picks up from there.',
  buttons: ['Cancel the Run and Quit', 'Keep Running'],
};

const DISCARD_EDITS = {
  message: 'Some edits are not saved.',
  detail: 'They will be lost if you leave now.',
  buttons: ['Discard the Edits', 'Keep Editing'],
};

/**
 * Asks before closing ends a run or drops unsaved edits. Each attempt is refused and then repeated once the
 * user agrees, because a dialog that answered on the spot would block the process, and the run with it.
 */
export function guardClosing(window: BrowserWindow, app: App): void {
  const agreed = new Set<typeof STOP_RUN>();
  let closing = false;
  let asking = false;

  async function ask(question: typeof STOP_RUN): Promise<void> {
    if (asking) return;
    asking = true;
    const options = { type: 'warning' as const, ...question, defaultId: 1, cancelId: 1, noLink: true };
    const { response } = await dialog.showMessageBox(window, options);
    asking = false;
    if (response !== 0 || window.isDestroyed()) return forget();
    agreed.add(question);
    if (closing) window.close();
    else window.webContents.reload();
  }

  function forget(): void {
    agreed.clear();
    closing = false;
  }

  window.on('close', (event) => {
    closing = true;
    if (!app.running || agreed.has(STOP_RUN)) return;
    event.preventDefault();
    void ask(STOP_RUN);
  });
  // Electron shows nothing for a page's `beforeunload`: left alone, the window would silently refuse to close.
  window.webContents.on('will-prevent-unload', (event) => {
    if (agreed.has(DISCARD_EDITS)) event.preventDefault();
    else void ask(DISCARD_EDITS);
  });
  window.webContents.on('did-navigate', forget);
}

/** Holds the quit back until runs and queries have stopped, so that DuckDB is idle when the process ends. */
export function quitCleanly(app: App, dispatcher: Dispatcher): void {
  electron.on('window-all-closed', () => electron.quit());
  electron.on('will-quit', (event) => {
    event.preventDefault();
    // With the window gone, a new launch must start rather than hand over.
    electron.releaseSingleInstanceLock();
    const stopped = Promise.allSettled([dispatcher.cancelAll(), app.close(), app.settings.settled()]);
    void Promise.race([stopped, delay(STOP_WITHIN_MS)]).then(() => electron.exit(0));
  });
}
