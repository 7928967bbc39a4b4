import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { tarn } from '#support/cli';
import {
  copyWorkspace,
  dropFile,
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

/** Two workspaces with one lake, so that no pipeline lock keeps their runs apart. File 2 is waiting in both. */
async function sharingALake() {
  const [first, second] = [await prepareWorkspace(tempDirectory(), 2), tempDirectory()];
  copyWorkspace(first, second);
  removeDirectory(join(second, 'lake'));
  symlinkSync(join(first, 'lake'), join(second, 'lake'), 'junction');
  return [first, second];
}

/** Runs in this process, and lets the command line do a whole run in `rival` just before the commit to a table. */
async function overtaken(lakehouse, table, rival) {
  const real = Reflect.get(LocalStorage.prototype, 'putIfAbsent');
  let other;
  const spy = vi
    .spyOn(LocalStorage.prototype, 'putIfAbsent')
    .mockImplementation(async function (path, content) {
      if (path.startsWith(`${table.replace('.', '/')}/`)) other ??= await tarn(rival, ['run']);
      return real.call(this, path, content);
    });
  const run = await runPipelines(lakehouse, {}).finally(() => spy.mockRestore());
  return { run, other };
}

test.each(TABLES)(
  'a run that another process overtakes at %s repeats nothing, and says why it stopped',
  async (table) => {
    const [first, second] = await sharingALake();
    await withLakehouse(first, async (lakehouse) => {
      const { run, other } = await overtaken(lakehouse, table, second);
      expect(other.code).toBe(0);
      expect(failuresOf(run)).toMatchObject([
        {
          code: 'conflict',
          message: expect.stringContaining(`${table} was not written: another writer`),
          hint: 'Run it again.',
        },
      ]);
      expect(await expectWhole(lakehouse, 2, table)).toBe(TABLES.length);
      await expectConvergence(lakehouse, 2, table);
    });
  },
);

test('in one workspace, the second process is told who holds the pipeline', async () => {
  const root = await prepareWorkspace(tempDirectory(), 2);
  await withLakehouse(root, async (lakehouse) => {
    const { run, other } = await overtaken(lakehouse, 'silver.balances', root);
    expect(other).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`already running: ${run.id}, process ${process.pid}`),
    });
    expect(await expectWhole(lakehouse, 2, 'after both')).toBe(TABLES.length);
  });
});

test('two processes that start together load each file once', { timeout: 300_000 }, async () => {
  const roots = await sharingALake();
  for (let file = 2; file <= 7; file++) {
    for (const root of roots) dropFile(root, file);
    const outcomes = await Promise.all(roots.map((root) => tarn(root, ['run'])));
    for (const { stdout, stderr } of outcomes.filter(({ code }) => code !== 0))
      expect(stdout + stderr).toContain('was not written: another writer');
    await withLakehouse(roots[0], async (lakehouse) => {
      await expectWhole(lakehouse, file, `file ${file}`);
      await expectConvergence(lakehouse, file, `file ${file}`);
    });
  }
});
