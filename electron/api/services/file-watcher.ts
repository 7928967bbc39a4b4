import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { listAllWorkspaceFiles } from '../../engine/workspace/edit/paths.ts';
import { SETTINGS_FILE } from '../../engine/workspace/settings.ts';
import type { Listener } from '../events.ts';

const POLL_MS = 400;
const SLOWEST_POLL_MS = 3000;

/**
 * Reports changes to the files that define a workspace. Polling sees every way of saving (in place, by
 * rename, by checkout), works on network folders, and holds no handle that would stop Windows moving a folder.
 */
export class FileWatcher {
  private stamps?: Map<string, string>;
  private timer?: NodeJS.Timeout;
  private stopped = false;

  constructor(
    private readonly root: string,
    private readonly emit: Listener,
  ) {}

  /** Notes the present state, from which changes count. */
  start(): Promise<void> {
    return this.check();
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
  }

  private async check(): Promise<void> {
    const began = performance.now();
    const before = this.stamps;
    // A folder that cannot be read now is tried again.
    const after = await this.scan().catch(() => before);
    if (this.stopped) return;
    this.stamps = after;
    if (before && after) {
      const known = new Set([...before.keys(), ...after.keys()]);
      const files = [...known].filter((file) => before.get(file) !== after.get(file));
      if (files.length > 0) this.emit({ type: 'files-changed', files });
    }
    const delay = Math.max(POLL_MS, Math.min(20 * (performance.now() - began), SLOWEST_POLL_MS));
    this.timer = setTimeout(() => void this.check(), delay).unref();
  }

  private async scan(): Promise<Map<string, string>> {
    const listed = await listAllWorkspaceFiles(this.root);
    const stamps = [SETTINGS_FILE, ...listed].map(async (file) => {
      const found = await stat(join(this.root, file)).catch(() => undefined);
      return [file, [found?.ino, found?.size, found?.mtimeMs, found?.ctimeMs].join()] as const;
    });
    return new Map(await Promise.all(stamps));
  }
}
