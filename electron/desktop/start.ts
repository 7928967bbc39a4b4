import { app as electron, dialog, Menu, session, type BrowserWindow } from 'electron';
import { z } from 'zod';
import { App, isWorkspace } from '../api/app.ts';
import type { ShellCommand } from '../api/shell-commands.ts';
import { userFolders } from '../api/user-folders.ts';
import { formatProblem, toFailure } from '../engine/errors.ts';
import { loadRendererFiles } from '../server/renderer-files.ts';
import { createHost } from './host.ts';
import { connectWindow } from './ipc.ts';
import { menuTemplate } from './menu.ts';
import { notifyOfFailedRuns } from './notifications.ts';
import { guardClosing, quitCleanly } from './quit.ts';
import { PAGE_URL } from './scheme.ts';
import { prepareSession } from './session.ts';
import { bringForward, createWindow } from './window.ts';

const launchSchema = z.object({ workspace: z.string().nullish() }).catch({});

export interface Desktop {
  /** Does what a second launch, started in `folder`, would have done. */
  takeOver(data: unknown, folder: string): Promise<void>;
}

export async function startDesktop(workspace: string | undefined): Promise<Desktop> {
  const host = createHost();
  const app = new App('desktop', userFolders(), host);
  await electron.whenReady();
  prepareSession(session.defaultSession, await loadRendererFiles());
  host.applyTheme((await app.settings.read()).preferences.theme);
  await app.launch(workspace).catch(reportUnopened);

  const window = await createWindow(app.settings);
  const page = connectWindow(window.webContents, app);
  const send = (command: ShellCommand) => app.emit({ type: 'command', ...command });
  guardClosing(window, app);
  quitCleanly(app, page.dispatcher);
  notifyOfFailedRuns(app, window, send);
  await showMenu(app, window, send);
  await window.loadURL(PAGE_URL).catch((error: unknown) => {
    // Closing the window while it loads is no fault.
    if (!window.isDestroyed()) throw error;
  });

  return {
    async takeOver(data, folder) {
      const root = launchSchema.parse(data).workspace ?? ((await isWorkspace(folder)) ? folder : undefined);
      bringForward(window);
      if (root === undefined || root === app.root) return;
      // The page asks before it drops unsaved work. One that is not listening yet has none.
      if (page.isListening()) send({ command: 'open-recent', root });
      else await app.openWorkspace(root).catch(reportUnopened);
    },
  };
}

async function showMenu(app: App, window: BrowserWindow, send: (command: ShellCommand) => void) {
  const run = (command: ShellCommand) => {
    // A Mac's menu works while the window is minimised.
    bringForward(window);
    send(command);
  };
  const update = async () => {
    const recent = await app.recentWorkspaces();
    const template = menuTemplate({ platform: process.platform, root: app.root, recent }, run);
    Menu.setApplicationMenu(Menu.buildFromTemplate(template));
  };
  app.subscribe(({ type }) => type === 'workspace-changed' && void update());
  await update();
}

function reportUnopened(error: unknown): void {
  dialog.showErrorBox('Tarn could not open the workspace', formatProblem(toFailure(error)));
}
