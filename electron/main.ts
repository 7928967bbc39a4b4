// Built as CommonJS, because these steps must come before Electron is ready and before any ES module loads:
// see tarn.ts for the thread pool.
import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { app, dialog, protocol } from 'electron';
import { userFolders } from './api/user-folders.ts';
import { SCHEME } from './desktop/scheme.ts';
import { messageOf } from './engine/errors.ts';

async function main(): Promise<void> {
  process.env.UV_THREADPOOL_SIZE ??= '32';
  // The single-instance lock belongs to this folder, so each TARN_HOME is an app of its own.
  const profile = join(userFolders().config, 'desktop');
  mkdirSync(profile, { recursive: true });
  app.setPath('userData', profile);

  const named = app.commandLine.getSwitchValue('workspace');
  const workspace = named ? resolve(named) : undefined;
  // Sent as data, because Chromium reorders and adds to the arguments that it hands over.
  if (!app.requestSingleInstanceLock({ workspace })) return app.quit();

  app.enableSandbox();
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);

  const started = import('./desktop/start.ts').then(({ startDesktop }) => startDesktop(workspace));
  app.on('second-instance', (_event, _arguments, folder, data) => {
    void started.then((desktop) => desktop.takeOver(data, folder));
  });
  await started;
}

main().catch((error: unknown) => {
  dialog.showErrorBox('Tarn could not start', messageOf(error));
  app.exit(1);
});
