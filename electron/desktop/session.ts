import type { Session } from 'electron';
import { SECURITY_HEADERS, type RendererFiles } from '../server/renderer-files.ts';
import { isOwnUrl, SCHEME } from './scheme.ts';

/** Serves the renderer under the same policy as in a browser, and grants it nothing but copying. */
export function prepareSession(session: Session, files: RendererFiles): void {
  session.protocol.handle(SCHEME, async ({ url }) => {
    const file = isOwnUrl(url) ? await files(new URL(url).pathname) : undefined;
    if (!file) return new Response(null, { status: 404, headers: SECURITY_HEADERS });
    return new Response(file.body, { headers: { ...SECURITY_HEADERS, 'content-type': file.type } });
  });

  const isAllowed = (permission: string) => permission === 'clipboard-sanitized-write';
  session.setPermissionCheckHandler((_, permission) => isAllowed(permission));
  session.setPermissionRequestHandler((_, permission, answer) => answer(isAllowed(permission)));
  // The spell checker would download its dictionaries.
  session.setSpellCheckerEnabled(false);
}
