import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

export interface UserFolders {
  /** Holds preferences and the list of recent workspaces. */
  config: string;
  /** Holds the sample workspace, and is offered for new ones. */
  workspaces: string;
}

export function userFolders(home = process.env.TARN_HOME): UserFolders {
  if (home) return { config: resolve(home), workspaces: resolve(home, 'workspaces') };
  return { config: configFolder(), workspaces: join(homedir(), 'Tarn Workspaces') };
}

/** An absolute path from one that a person typed, where no shell has expanded `~`. */
export function resolveTypedPath(path: string): string {
  return /^~($|[\\/])/.test(path) ? join(homedir(), path.slice(1)) : resolve(path);
}

function configFolder(): string {
  const { APPDATA, XDG_CONFIG_HOME } = process.env;
  if (process.platform === 'win32') return join(APPDATA || join(homedir(), 'AppData', 'Roaming'), 'Tarn');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Tarn');
  return join(XDG_CONFIG_HOME || join(homedir(), '.config'), 'tarn');
}
