import { existsSync, readdirSync, renameSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { FileCache } from './file-cache.ts';
import { openReader } from './readers.ts';

/** Two caches on one folder stand for two processes. Each file has 100 bytes, and two fit. */
function setUp() {
  const directory = tempDirectory();
  // Before any session that another test has left open.
  let now = -1e9;
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  const downloaded = [];
  const fetch = async (cache, identity) => {
    const download = (path) => (downloaded.push(identity), writeFile(path, 'x'.repeat(100)));
    return (await cache.localPaths([{ identity, download }]))[0];
  };
  const [cache, other] = [new FileCache(directory, 250), new FileCache(directory, 250)];
  onTestFinished(() => Promise.all([cache.close(), other.close()]));
  return { directory, cache, other, fetch, downloaded, later: () => void (now += 60_000) };
}

test('fetches a file once, and past the cap drops the least recently used', async () => {
  const { cache, fetch, downloaded, later } = setUp();
  await Promise.all([fetch(cache, 'a'), fetch(cache, 'a')]);
  const paths = {};
  for (const name of ['b', 'a', 'c']) {
    later();
    await new Promise((resolve) => setTimeout(resolve, 5));
    paths[name] = await fetch(cache, name);
  }
  expect(downloaded).toEqual(['a', 'b', 'c']);
  expect([paths.a, paths.b, paths.c].map(existsSync)).toEqual([true, false, true]);
});

test("an open result keeps its files from another process's trimming, and no later ones", async () => {
  const { cache, other, fetch, later } = setUp();
  const reader = openReader();
  const needed = await fetch(cache, 'needed');
  reader.settle();
  const crowd = async (names) => {
    for (const name of names) {
      later();
      await cache.tidy();
      await fetch(other, name);
    }
  };
  later();
  const unneeded = await fetch(cache, 'unneeded');
  await crowd(['a', 'b']);
  expect([needed, unneeded].map(existsSync)).toEqual([true, false]);
  reader.close();
  await crowd(['c']);
  expect(existsSync(needed)).toBe(false);
});

test('a process that died holds nothing', async () => {
  const { directory, cache, other, fetch, later } = setUp();
  const path = await fetch(cache, 'held');
  const holds = join(directory, 'holds');
  const [hold] = readdirSync(holds);
  renameSync(join(holds, hold), join(holds, hold.replace(`-${process.pid}-`, `-${2 ** 30}-`)));
  for (const name of ['a', 'b']) await fetch(other, name).then(later);
  expect(existsSync(path)).toBe(false);
});

test('a failed download leaves nothing, and is tried again', async () => {
  const { directory, cache, fetch, downloaded } = setUp();
  const download = (path) => writeFile(path, 'half').then(() => Promise.reject(new Error('cut')));
  await expect(cache.localPaths([{ identity: 'a', download }])).rejects.toThrow('cut');
  expect(readdirSync(join(directory, 'scratch'))).toEqual([]);
  await fetch(cache, 'a');
  expect(downloaded).toEqual(['a']);
});
