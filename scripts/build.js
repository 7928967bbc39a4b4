import { chmodSync, copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import buildWorker from './build-worker.js';
import { fingerprintSources, stampPath } from './prepare.js';
import { root } from './run.js';

const dist = join(root, 'dist');
const fingerprint = fingerprintSources();

const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** Every command loads these, and their hundreds of small files would take most of its start-up time. */
const BUNDLED = ['@duckdb/node-api', 'commander', 'picomatch', 'yaml', 'zod'];

const common = {
  absWorkingDir: root,
  outdir: 'dist/electron',
  bundle: true,
  platform: 'node',
  target: 'node20',
  packages: 'external',
  logLevel: 'warning',
};

/** Leaves the rest of the desktop app out of main.cjs, as an ES module that shares its chunks with the CLI. */
const desktopAsModule = {
  name: 'desktop-as-module',
  setup: (bundler) =>
    bundler.onResolve({ filter: /desktop\/start\.ts$/ }, () => ({ path: './desktop.js', external: true })),
};

rmSync(dist, { recursive: true, force: true });

await build({
  ...common,
  entryPoints: { cli: 'electron/cli/cli.ts', desktop: 'electron/desktop/start.ts' },
  format: 'esm',
  splitting: true,
  packages: 'bundle',
  external: [
    ...Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
    '@duckdb/node-bindings',
    'electron',
  ],
  // Bundled CommonJS packages still call require.
  banner: {
    js: "import { createRequire as bundleRequire } from 'node:module'; const require = bundleRequire(import.meta.url);",
  },
});

await buildWorker();

// A sandboxed preload script must be a single CommonJS file. main.ts says why it is one too.
await build({
  ...common,
  entryPoints: ['electron/main.ts', 'electron/preload.ts'],
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  plugins: [desktopAsModule],
});

copyFileSync(join(root, 'electron/tarn.cjs'), join(dist, 'tarn.cjs'));
chmodSync(join(dist, 'tarn.cjs'), 0o755);

if (!process.argv.includes('--no-renderer')) {
  const vite = await import('vite');
  await vite.build({ configFile: join(root, 'vite.config.ts'), logLevel: 'warn' });
  writeFileSync(stampPath, fingerprint);
}
