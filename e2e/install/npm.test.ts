import { cpSync, existsSync, readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { projectRoot } from '#support/paths';
import { execute, expectWorkingCopy, forbidDownloads } from './journey.ts';

const PACKAGE = 'tarn-workbench';
const NOT_SOURCES = ['.git', '.cache', 'dist', 'node_modules', 'release', 'test-results'];

/** The npm that started the tests, through Node, since on Windows its command needs a shell. */
async function npm(cwd: string, ...args: string[]) {
  const script = join(dirname(process.env.npm_execpath ?? ''), 'npm-cli.js');
  const quiet = ['--no-audit', '--no-fund', '--no-update-notifier', '--prefer-offline', '--loglevel=error'];
  return execute(process.execPath, [script, ...args, ...quiet], cwd, await forbidDownloads());
}

/** The sources as they are now, committed or not, in a repository that has no build and no packages. */
async function makeRepository() {
  const folder = tempDirectory();
  const filter = (path: string) => !NOT_SOURCES.includes(relative(projectRoot, path));
  cpSync(projectRoot, folder, { recursive: true, filter });
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], ['commit', '--message=Sources']]) {
    await execute('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], folder);
  }
  return `git+${pathToFileURL(folder).href}`;
}

async function packAndInstall(...source: string[]) {
  const packed = tempDirectory();
  await npm(projectRoot, 'pack', ...source, '--pack-destination', packed);
  const prefix = tempDirectory();
  await npm(prefix, 'install', '--global', '--prefix', prefix, join(packed, readdirSync(packed)[0]));
  const folder = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', PACKAGE);
  await expectWorkingCopy(folder, join(prefix, 'bin', 'tarn'));
  return folder;
}

test('the tarball installs globally, and holds only what runs', async () => {
  const folder = await packAndInstall();
  expect(readdirSync(folder).sort()).toEqual([
    'LICENSE',
    'README.md',
    'dist',
    'node_modules',
    'package.json',
    'pipelines',
    'resources',
  ]);
  expect(existsSync(join(folder, 'node_modules', 'electron'))).toBe(false);
});

test('a git URL builds itself, as a dependency of a project', async () => {
  const project = tempDirectory({ 'package.json': '{}' });
  await npm(project, 'install', await makeRepository());
  const modules = join(project, 'node_modules');
  await expectWorkingCopy(join(modules, PACKAGE), join(modules, '.bin', 'tarn'));
});

test('a git URL is packed, and installs globally', async () => {
  await packAndInstall(await makeRepository());
});

test('an npm that would run two global installs at once is stopped, with the remedy', async () => {
  const inner = { _PACOTE_NO_PREPARE_: 'git+file:///tarn', npm_config_global: 'true' };
  await expect(execute(process.execPath, ['scripts/pack.js'], projectRoot, inner)).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining('npm pack URL'),
  });
});
