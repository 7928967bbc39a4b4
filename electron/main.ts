// Built as CommonJS, because these steps must come before Electron is ready and before any ES module loads:
// see tarn.cjs for the thread pool.
import { app, dialog, protocol } from 'electron';
import { SCHEME } from './desktop/scheme.ts';
import { messageOf } from './engine/errors.ts';

process.env.UV_THREADPOOL_SIZE ??= '32';
app.enableSandbox();
protocol.registerSchemesAsPrivileged([
  { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
]);

import('./desktop/start.ts')
  .then(({ startDesktop }) => startDesktop())
  .catch((error: unknown) => {
    dialog.showErrorBox('Tarn could not start', messageOf(error));
    app.exit(1);
  });
