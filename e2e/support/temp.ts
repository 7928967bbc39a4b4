import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** A new folder whose name has a space, an accent and a quote, as users' folders do. */
export function makeTempDirectory() {
  return realpathSync(mkdtempSync(join(tmpdir(), "tarn año's-")));
}

export function removeDirectory(path: string) {
  rmSync(path, { recursive: true, force: true });
}

export function writeFiles(root: string, files: Record<string, string | Uint8Array>) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}
