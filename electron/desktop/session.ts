import { dialog, type Session } from 'electron';
import { SECURITY_HEADERS, type RendererFiles } from '../server/renderer-files.ts';
import { saveOptions } from './host.ts';
import { isOwnUrl, SCHEME } from './scheme.ts';

// Reading is for Paste in the editor's context menu.
const GRANTED = new Set(['clipboard-sanitized-write', 'clipboard-read']);

/** Serves the renderer under the same policy as in a browser, and grants it nothing but the clipboard. */
export function prepareSession(session: Session, files: RendererFiles): void {
  session.protocol.handle(SCHEME, async ({ url }) => {
    const file = isOwnUrl(url) ? await files(new URL(url).pathname) : undefined;
    if (!file) return new Response(null, { status: 404, headers: SECURITY_HEADERS });
    return new Response(file.body, { headers: { ...SECURITY_HEADERS, 'content-type': file.type } });
  });

  const isAllowed = (permission: string, url = '') => GRANTED.has(permission) && isOwnUrl(url);
  session.setPermissionCheckHandler((_, permission, _origin, { requestingUrl }) =>
    isAllowed(permission, requestingUrl),
  );
  session.setPermissionRequestHandler((_, permission, answer, { requestingUrl }) =>
    answer(isAllowed(permission, requestingUrl)),
  );
  // The spell checker would download its dictionaries.
  session.setSpellCheckerEnabled(false);

  // Electron shows a save dialog for a download that is given no path, but says nothing if the write fails.
  session.on('will-download', (_, item) => {
    const name = item.getFilename();
    item.setSaveDialogOptions(saveOptions(name));
    item.once('done', (_event, state) => {
      if (state !== 'interrupted') return;
      const detail = 'Check that the folder can be written to, and that the disk has room.';
      void dialog.showMessageBox({ type: 'error', message: `${name} could not be saved.`, detail });
    });
  });
}
