import { chmodSync, copyFileSync, existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';

const root = resolve(import.meta.dirname, '..');
const dist = join(root, 'dist');

rmSync(dist, { recursive: true, force: true });

await build({
  absWorkingDir: root,
  entryPoints: { cli: 'electron/cli/cli.ts' },
  outdir: 'dist/electron',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  logLevel: 'warning',
});
copyFileSync(join(root, 'electron/tarn.cjs'), join(dist, 'tarn.cjs'));
chmodSync(join(dist, 'tarn.cjs'), 0o755);

if (existsSync(join(root, 'vite.config.ts')) && !process.argv.includes('--no-renderer')) {
  const vite = await import('vite');
  await vite.build({ configFile: join(root, 'vite.config.ts'), logLevel: 'warn' });
}
