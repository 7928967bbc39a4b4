import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { binOf, run, step } from './run.js';

// The headless shell is the same engine without the browser's own interface, and so quicker.
const COMMANDS = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'microsoft-edge',
];

const MAC_APPLICATIONS = ['Google Chrome', 'Chromium', 'Microsoft Edge'].map(
  (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
);

const WINDOWS_APPLICATIONS = ['PROGRAMFILES', 'PROGRAMFILES(X86)', 'LOCALAPPDATA']
  .flatMap((variable) => process.env[variable] ?? [])
  .flatMap((folder) => [
    join(folder, 'Google/Chrome/Application/chrome.exe'),
    join(folder, 'Microsoft/Edge/Application/msedge.exe'),
  ]);

/** The path of a Chromium for the browser tests, installed first if the machine has none. */
export async function ensureChromium() {
  const chosen = process.env.TARN_CHROMIUM;
  if (chosen) return existsSync(chosen) ? chosen : fail(`TARN_CHROMIUM is ${chosen}, which does not exist.`);
  return (
    (await find()) ??
    (await installWithApt()) ??
    (await installWithPlaywright()) ??
    fail('No working Chromium was found. Install Chromium or Chrome, or set TARN_CHROMIUM to its path.')
  );
}

async function find() {
  const { chromium } = await import('@playwright/test');
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command)));
  return [...onPath, ...MAC_APPLICATIONS, ...WINDOWS_APPLICATIONS, chromium.executablePath()].find(works);
}

/** Ubuntu has a chromium-browser that only says how to get the snap. On Windows, --version opens a window. */
function works(path) {
  if (!existsSync(path)) return false;
  return process.platform === 'win32' || spawnSync(path, ['--version'], { timeout: 20_000 }).status === 0;
}

async function installWithApt() {
  if (process.getuid?.() !== 0 || !existsSync('/etc/debian_version')) return undefined;
  console.error('Installing Chromium with apt-get...');
  const options = { env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
  await run('apt-get', ['update', '-qq'], options);
  await run(
    'apt-get',
    ['install', '-qq', '-y', '--no-install-recommends', 'chromium', 'chromium-headless-shell'],
    options,
  );
  return find();
}

async function installWithPlaywright() {
  const libraries = process.getuid?.() === 0 ? ['--with-deps'] : [];
  const args = [binOf('@playwright/test', 'playwright'), 'install', '--no-shell', ...libraries, 'chromium'];
  await step('Installing Chromium with Playwright', process.execPath, args);
  return find();
}

function fail(message) {
  console.error(message);
  process.exit(1);
}
