import { readdir, readFile } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import { TarnError } from '../engine/errors.ts';
import { packageRoot } from '../engine/package-root.ts';

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  // The component kit adds style elements as it runs. They can load nothing from elsewhere.
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self'",
  "connect-src 'self'",
  "worker-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

export const SECURITY_HEADERS = {
  'content-security-policy': CONTENT_SECURITY_POLICY,
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

const CONTENT_TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.ico': 'image/x-icon',
  '.js': 'text/javascript; charset=utf-8',
  '.json': 'application/json',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.ttf': 'font/ttf',
  '.woff2': 'font/woff2',
};

/** Gives the built renderer's file at a URL's path, if there is one. */
export type RendererFiles = (urlPath: string) => Promise<{ type: string; body: Buffer } | undefined>;

/** Requests are looked up in a listing and never joined to a path, so none can reach outside the folder. */
export async function loadRendererFiles(
  folder = join(packageRoot(), 'dist', 'renderer'),
): Promise<RendererFiles> {
  const names = await readdir(folder, { recursive: true }).catch(() => []);
  const paths = new Map(
    names.map((name) => [encodeURI(`/${name.replaceAll(sep, '/')}`), join(folder, name)]),
  );
  if (!paths.has('/index.html')) {
    throw new TarnError('not-found', `The workbench is not built: ${folder} has no index.html.`, {
      hint: 'Run "npm run build".',
    });
  }
  return async (urlPath) => {
    const path = paths.get(urlPath === '/' ? '/index.html' : urlPath);
    const body = path && (await readFile(path).catch(() => undefined));
    if (!path || !body) return undefined;
    return { type: CONTENT_TYPES[extname(path)] ?? 'application/octet-stream', body };
  };
}
