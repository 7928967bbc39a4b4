import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** `tarn init` and `tarn run` write to the user's settings folder. This gives a test run, and all it starts, another. */
export function setTemporaryHome(): void {
  const home = mkdtempSync(join(tmpdir(), 'tarn-home-'));
  process.env.TARN_HOME = home;
  process.once('exit', () => rmSync(home, { recursive: true, force: true }));
}
