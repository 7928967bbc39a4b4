import { createHash } from 'node:crypto';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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

const commonJs = { format: 'cjs', outExtension: { '.js': '.cjs' } };

/** Zod's translations are half of its size, and Tarn speaks English. */
const englishOnly = {
  name: 'english-only',
  setup: (bundler) =>
    bundler.onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: "export { default as en } from './en.js';",
    })),
};

/** Leaves the rest of the desktop app out of main.cjs, as an ES module that shares its chunks with the CLI. */
const desktopAsModule = {
  name: 'desktop-as-module',
  setup: (bundler) =>
    bundler.onResolve({ filter: /desktop\/start\.ts$/ }, () => ({ path: './desktop.js', external: true })),
};

rmSync(dist, { recursive: true, force: true });

const application = {
  ...common,
  packages: 'bundle',
  external: [
    ...Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
    '@duckdb/node-bindings',
    'electron',
  ],
  // The package's build for Node looks up a debugging switch in the environment for every token that it parses.
  alias: { yaml: './node_modules/yaml/browser/index.js' },
  plugins: [englishOnly],
};

await build({
  ...application,
  entryPoints: { desktop: 'electron/desktop/start.ts' },
  format: 'esm',
  splitting: true,
  // Bundled CommonJS packages still call require.
  banner: {
    js: "import { createRequire as bundleRequire } from 'node:module'; const require = bundleRequire(import.meta.url);",
  },
});

// One script, so that one code cache covers it: see cli/code-cache.ts. Its modules still run only when imported.
await build({
  ...application,
  ...commonJs,
  entryPoints: ['electron/cli/cli.ts'],
  // A script from the cache cannot call import().
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': 'bundleUrl' },
  banner: { js: "'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
});

const buildId = createHash('sha256')
  .update(readFileSync(join(dist, 'electron/cli.cjs')))
  .digest('hex');
await build({
  ...common,
  ...commonJs,
  entryPoints: ['electron/tarn.ts'],
  outdir: 'dist',
  define: { BUILD_ID: JSON.stringify(buildId) },
});
chmodSync(join(dist, 'tarn.cjs'), 0o755);

await buildWorker();

// A sandboxed preload script must be a single CommonJS file. main.ts says why it is one too.
await build({
  ...common,
  ...commonJs,
  entryPoints: ['electron/main.ts', 'electron/preload.ts'],
  plugins: [desktopAsModule],
});

if (!process.argv.includes('--no-renderer')) {
  const vite = await import('vite');
  await vite.build({ configFile: join(root, 'vite.config.ts'), logLevel: 'warn' });
  writeFileSync(stampPath, fingerprint);
}
