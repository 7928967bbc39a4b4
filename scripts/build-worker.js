import { build } from 'esbuild';
import { root } from './run.js';

/** A worker thread cannot load TypeScript, so the tests of the sources need this bundle too: see vitest.config. */
export default async function buildWorker() {
  await build({
    absWorkingDir: root,
    entryPoints: ['electron/engine/sources/readers/spreadsheet/worker.ts'],
    outfile: 'dist/electron/spreadsheet-worker.js',
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    logLevel: 'warning',
  });
}
