import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, root, step } from './run.js';

const BUILD_FOLDERS = ['electron', 'renderer', 'resources'];
const BUILD_FILES = [
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'vite.config.ts',
  'scripts/build.js',
];

/** Holds the fingerprint of the sources from which `dist/` was built. */
export const stampPath = join(root, 'dist', '.sources');

/** Installs and builds, each only if needed. */
export async function prepare() {
  requireNode();
  if (!isInstalled()) await install();
  const stamp = existsSync(stampPath) ? readFileSync(stampPath, 'utf8') : undefined;
  if (stamp !== fingerprintSources()) await step('Building', process.execPath, ['scripts/build.js']);
}

export function fingerprintSources() {
  const inFolders = BUILD_FOLDERS.filter((folder) => existsSync(join(root, folder))).flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  const hash = createHash('sha256');
  for (const path of [...BUILD_FILES, ...inFolders.filter((name) => !/\.test\.tsx?$/.test(name)).sort()]) {
    const file = join(root, path);
    if (statSync(file, { throwIfNoEntry: false })?.isFile()) hash.update(path).update(readFileSync(file));
  }
  return hash.digest('hex');
}

function requireNode() {
  const needed = readJson(join(root, 'package.json')).engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(needed, 'en', { numeric: true }) >= 0) return;
  console.error(`Tarn needs Node ${needed} or later, and this is Node ${process.versions.node}.`);
  process.exit(1);
}

/** npm writes its own list of what it installed, last of all, so an interrupted install does not count. */
function isInstalled() {
  const listPath = join(root, 'node_modules', '.package-lock.json');
  if (!existsSync(listPath)) return false;
  const installed = readJson(listPath).packages;
  return Object.entries(readJson(join(root, 'package-lock.json')).packages).every(
    ([path, { version, optional, devOptional }]) =>
      path === '' || optional || devOptional || installed[path]?.version === version,
  );
}

function install() {
  // `npm ci` starts by deleting node_modules, and a downloaded Electron with it.
  const verb = existsSync(join(root, 'node_modules')) ? ['install', '--no-save'] : ['ci'];
  const args = [
    ...verb,
    '--include=dev',
    '--include=optional',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ];
  // On Windows npm is a batch file, which only a shell can start.
  return step('Installing dependencies', ['npm', ...args].join(' '), [], { shell: true });
}
