import { app as electron, Notification, type BrowserWindow } from 'electron';
import type { App } from '../api/app.ts';
import type { ShellCommand } from '../api/shell-commands.ts';
import type { RunRecord } from '../engine/run/record/run-record.ts';
import { bringForward } from './window.ts';

/** As in electron-builder.yml, from which the installer puts it on Tarn's shortcut. */
const APP_ID = 'tarn.workbench';

/** Tells a user who is looking elsewhere. In front of the window, the top bar already has. */
export function notifyOfFailedRuns(
  app: App,
  window: BrowserWindow,
  send: (command: ShellCommand) => void,
): void {
  // Windows shows notifications only for an app id that it knows, and knows an unpackaged app by its path.
  if (process.platform === 'win32')
    electron.setAppUserModelId(electron.isPackaged ? APP_ID : process.execPath);
  // Held, because a notification that has been garbage-collected no longer reports its click.
  let shown: Notification | undefined;

  app.subscribe((event) => {
    if (event.type !== 'run-finished' || event.run.status !== 'failed') return;
    if (window.isDestroyed() || window.isFocused() || !Notification.isSupported()) return;
    const { root } = app;
    shown?.close();
    shown = new Notification(describeFailure(event.run));
    shown.on('click', () => {
      bringForward(window);
      if (app.root === root) send({ command: 'show-run', id: event.run.id });
    });
    shown.show();
  });
}

/** Names only: an error can quote data, and notifications appear on a locked screen. */
function describeFailure({ pipelines, steps }: RunRecord) {
  const [first = 'A step', ...others] = steps
    .filter(({ status }) => status === 'failed')
    .map(({ name }) => name);
  return {
    title: pipelines.length === 1 ? `The ${pipelines.join()} run failed` : 'A run failed',
    body: `${first}${others.length > 0 ? ` and ${others.length} more` : ''} could not be built.`,
  };
}
