import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { tempWorkspace } from '#support/workspace';
import { startDesktop } from './start.ts';

const VALUE = 'hunter2-año';
const MODEL = 'pipelines/api/models/gold/x.sql';

const sources = async (call) =>
  (await call('secrets/list')).secrets.map(({ name, source }) => `${name} ${source}`);

function filesHolding(text, folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((path) => readFileSync(path).includes(text));
}

it('keeps a secret for one workspace, encrypted, and never gives it back', async () => {
  const workspace = tempWorkspace({ [MODEL]: `SELECT {{ env_var('TARN_A') }}, {{ env_var("TARN_B", 1) }}` });
  const first = await startDesktop({ workspace, env: { TARN_B: 'exported' } });
  const { home } = first;
  expect(await sources(first.call)).toEqual(['TARN_A unset', 'TARN_B environment']);
  expect(await first.failure('secrets/set', { name: 'a b', value: VALUE })).toMatchObject({ code: 'usage' });
  await Promise.all(['TARN_A', 'TARN_B'].map((name) => first.call('secrets/set', { name, value: VALUE })));
  expect(await first.call('secrets/list')).toEqual({
    keychain: 'encrypted',
    secrets: [
      { name: 'TARN_A', source: 'keychain', stored: true, usedIn: [MODEL] },
      { name: 'TARN_B', source: 'environment', stored: true, usedIn: [MODEL] },
    ],
  });
  await first.quit();
  expect([...filesHolding(VALUE, home), ...filesHolding(VALUE, workspace)]).toEqual([]);

  // A locked keychain loses nothing, even when the file is written meanwhile.
  const locked = await startDesktop({ home, workspace, keyring: 'locked' });
  expect(await locked.failure('secrets/set', { name: 'C', value: 'c' })).toMatchObject({
    code: 'unsupported',
  });
  await locked.call('secrets/delete', { name: 'TARN_B' });
  expect(await sources(locked.call)).toEqual(['TARN_A unreadable', 'TARN_B unset']);
  await locked.quit();

  const { call, failure } = await startDesktop({ home, workspace });
  expect(await sources(call)).toEqual(['TARN_A keychain', 'TARN_B unset']);
  expect((await failure('runs/start', { pipeline: VALUE })).message).toBe('There is no pipeline "*****".');

  const copy = tempDirectory();
  cpSync(workspace, copy, { recursive: true });
  await call('workspace/open', { root: copy });
  expect(await sources(call)).toEqual(['TARN_A unset', 'TARN_B unset']);

  // As when someone else's workspace is cloned to the same path.
  rmSync(join(workspace, '.tarn'), { recursive: true });
  await call('workspace/open', { root: workspace });
  expect(await sources(call)).toEqual(['TARN_A unset', 'TARN_B unset']);
});

it.runIf(process.platform === 'linux')('says so when Linux has no keyring', async () => {
  const { call } = await startDesktop({ workspace: tempWorkspace(), keyring: 'absent' });
  expect((await call('secrets/list')).keychain).toBe('obscured');
});
