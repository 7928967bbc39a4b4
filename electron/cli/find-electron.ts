import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

/** Looks where the `electron` package keeps its binary. Importing the package would download a missing one. */
export function findElectron(): string | undefined {
  const folder = findElectronPackage();
  const dist = process.env.ELECTRON_OVERRIDE_DIST_PATH || (folder && join(folder, 'dist'));
  if (!dist) return undefined;
  const record = folder && join(folder, 'path.txt');
  const binary = join(dist, record && existsSync(record) ? readFileSync(record, 'utf8') : 'electron');
  return existsSync(binary) ? binary : undefined;
}

/** A checkout has the package. An installed copy of Tarn does not, unless it was installed alongside. */
export function findElectronPackage(): string | undefined {
  const searched = createRequire(import.meta.url).resolve.paths('electron') ?? [];
  return searched.map((modules) => join(modules, 'electron')).find((path) => existsSync(path));
}

export function hasDisplay(): boolean {
  const { DISPLAY, WAYLAND_DISPLAY, SSH_CONNECTION } = process.env;
  if (process.platform === 'darwin' || process.platform === 'win32') return !SSH_CONNECTION;
  return Boolean(DISPLAY || WAYLAND_DISPLAY);
}
