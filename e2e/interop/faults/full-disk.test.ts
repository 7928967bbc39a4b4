import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { tarn } from '#support/cli';
import {
  copyWorkspace,
  expectConvergence,
  expectWhole,
  failuresOf,
  prepareWorkspace,
  TABLES,
  withLakehouse,
} from '#support/faults/pipeline';
import { tempDirectory } from '#support/fixtures';
import { removeDirectory } from '#support/temp';
import { runPipelines } from '../../../electron/engine/run/run.ts';
import { LocalStorage } from '../../../electron/engine/storage/local-storage.ts';

const FILE = 3;
const PAGE = 4096;

/** A file system of 2 MB, unmounted when the test ends. Undefined where this user may not mount one. */
function smallDisk() {
  const path = tempDirectory();
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=2m', 'tmpfs', path]).status !== 0) return undefined;
  onTestFinished(() => expect(spawnSync('umount', [path]).status).toBe(0));
  return path;
}

/** The files in the lake that no commit names. */
async function strayFiles({ root, lake }) {
  const named = [];
  for (const name of TABLES) {
    const log = join(root, 'lake', ...name.split('.'), '_delta_log');
    if (await lake.table(name).latest())
      named.push(...readdirSync(log).map((file) => readFileSync(join(log, file), 'utf8')));
  }
  return readdirSync(join(root, 'lake'), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !/^\d{20}\.json$/.test(entry.name))
    .map(({ name }) => name)
    .filter((name) => !named.some((commit) => commit.includes(name)));
}

test(
  'a disk that fills at any point of a run loses nothing, and the error says so',
  { timeout: 600_000 },
  async ({ skip }) => {
    const disk = smallDisk();
    if (!disk) skip('this user may not mount a tmpfs');
    const start = await prepareWorkspace(tempDirectory(), FILE);
    const [root, filler] = [join(disk, 'workspace'), join(disk, 'filler')];
    const outcomes = new Set();
    for (let pages = 0, code = 1; code !== 0; pages++) {
      removeDirectory(root);
      copyWorkspace(start, root);
      const { bavail, bsize } = statfsSync(disk);
      writeFileSync(filler, Buffer.alloc(bavail * bsize - pages * PAGE));
      const outcome = await tarn(root, ['run']);
      ({ code } = outcome);
      const when = `with ${pages} pages free: ${outcome.stderr}`;
      expect([0, 1], when).toContain(code);
      if (code !== 0)
        expect(outcome.stdout + outcome.stderr, when).toMatch(/The disk is full[^]*Free some space/);
      await withLakehouse(root, async (lakehouse) => {
        const advanced = await expectWhole(lakehouse, FILE, when);
        expect(advanced === TABLES.length, when).toBe(code === 0);
        outcomes.add(advanced);
        expect(await strayFiles(lakehouse), when).toEqual([]);
        rmSync(filler);
        await expectConvergence(lakehouse, FILE, when);
      });
    }
    expect(outcomes.size).toBeGreaterThanOrEqual(TABLES.length);
  },
);

test.each(TABLES)(
  'an injected ENOSPC in the commit to %s gives back the space of its files',
  async (name) => {
    const real = Reflect.get(LocalStorage.prototype, 'putIfAbsent');
    await withLakehouse(await prepareWorkspace(tempDirectory(), FILE), async (lakehouse) => {
      const spy = vi
        .spyOn(LocalStorage.prototype, 'putIfAbsent')
        .mockImplementation(function (path, content) {
          if (!path.startsWith(`${name.replace('.', '/')}/`)) return real.call(this, path, content);
          const error = new Error('ENOSPC: no space left on device, write');
          return Promise.reject(Object.assign(error, { code: 'ENOSPC', syscall: 'write' }));
        });
      const run = await runPipelines(lakehouse, {}).finally(() => spy.mockRestore());
      expect(failuresOf(run)).toMatchObject([
        { code: 'storage', message: expect.stringContaining('The disk is full') },
      ]);
      expect(await expectWhole(lakehouse, FILE, name)).toBe(TABLES.indexOf(name));
      expect(await strayFiles(lakehouse)).toEqual([]);
      await expectConvergence(lakehouse, FILE, name);
    });
  },
);
