import { build } from 'esbuild';
import { root } from './run.js';

/** A worker thread cannot load TypeScript, so the tests of the sources need these bundles too: see vitest.config. */
export default async function buildWorker() {
  await build({
    absWorkingDir: root,
    entryPoints: {
      'spreadsheet-worker': 'electron/engine/sources/readers/spreadsheet/worker.ts',
      'pass-worker': 'electron/engine/sources/readers/threads/worker.ts',
    },
    outdir: 'dist/electron',
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    logLevel: 'warning',
  });
}
