import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { prepare } from './prepare.js';
import { root, run } from './run.js';

const folder = join(root, 'e2e', 'bench');
const engineBenchmarks = readdirSync(join(folder, 'engine')).map((file) => basename(file, '.ts'));

const args = process.argv.slice(2);
const name = engineBenchmarks.includes(args[0]) ? args.shift() : undefined;
if (!args.includes('--no-build') && !args.includes('--help')) await prepare();

const { build } = await import('esbuild');
// Two folders deep, like e2e/support, whose code finds the project from its own place.
const outfile = join(root, '.cache', 'bench', `${name ?? 'main'}.js`);
await build({
  entryPoints: [name ? join(folder, 'engine', `${name}.ts`) : join(folder, 'main.ts')],
  outfile,
  bundle: true,
  platform: 'node',
  format: 'esm',
  packages: 'external',
  logLevel: 'warning',
});
process.exitCode = await run(process.execPath, [outfile, ...args]);
