import * as fs from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { tempTable } from '#support/lake';

vi.mock('node:fs/promises', { spy: true });
const real = await vi.importActual('node:fs/promises');

/** Follows what a power cut would keep: content that has been synced, and names whose folder has been synced since. */
function followDisk(root) {
  const [contents, names] = [new Set(), new Set()];
  const survives = (path) => path === root || (names.has(path) && survives(dirname(path)));
  const isDurable = (file) => contents.has(file) && survives(file);
  const commits = [];
  fs.open.mockImplementation(async (path, flags) => {
    const handle = await real.open(path, flags);
    const sync = handle.sync.bind(handle);
    handle.sync = async () => {
      const inside = (await handle.stat()).isDirectory() ? await real.readdir(path) : [];
      await sync();
      contents.add(path);
      for (const name of inside) names.add(join(path, name));
    };
    return handle;
  });
  fs.rename.mockImplementation(async (from, to) => {
    if (contents.has(from)) contents.add(to);
    await real.rename(from, to);
  });
  fs.link.mockImplementation(async (from, to) => {
    const actions = (await real.readFile(from, 'utf8'))
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const files = actions
      .flatMap(({ add, cdc }) => add ?? cdc ?? [])
      .map(({ path }) => join(dirname(to), '..', decodeURI(path)));
    commits.push({ path: to, files: files.length, atRisk: files.filter((file) => !isDurable(file)) });
    if (contents.has(from)) contents.add(to);
    await real.link(from, to);
  });
  return { commits, isDurable };
}

test.skipIf(process.platform === 'win32')(
  'data and its folders are synced before the log names them, and the log before a commit returns',
  async () => {
    const root = tempDirectory();
    const { write } = await tempTable({ root: join(root, 'new', 'lake') });
    const { commits, isDurable } = followDisk(root);
    const options = { partitionBy: ['a', 'b'], properties: { 'delta.enableChangeDataFeed': 'true' } };

    await write('SELECT i AS id, i % 2 AS a, i % 3 AS b, 0 AS v FROM range(6) AS r(i)', 'append', options);
    expect(isDurable(commits[0].path)).toBe(true);
    await write('SELECT 0 AS id, 9 AS a, 9 AS b, 1 AS v', { kind: 'merge', key: ['id'] });
    expect(isDurable(commits[1].path)).toBe(true);

    // The merge moves a row to a new partition: one data file, and a change file on each side.
    expect(commits).toMatchObject([
      { files: 6, atRisk: [] },
      { files: 3, atRisk: [] },
    ]);
  },
);
