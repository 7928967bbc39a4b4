import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';

/** What every `Storage` must do. `open` gives an empty one for each test. */
export function storageSuite(open) {
  test('holds nothing at first', async () => {
    const storage = await open();
    expect(await storage.list('')).toEqual({ files: [], folders: [] });
    expect(await storage.read('a/b')).toBeUndefined();
    expect(await storage.stat('a/b')).toBeUndefined();
    await storage.remove(['a/b']);
  });

  test('gives back what was put, with a new tag each time', async () => {
    const storage = await open();
    const path = 'año/k=a%20b +/f';
    await storage.put(path, 'é1');
    const first = await storage.read(path);
    expect(first.content.toString()).toBe('é1');
    expect(await storage.stat(path)).toEqual({ size: 3, modified: first.modified, tag: first.tag });
    await storage.put(path, 'é2');
    const second = await storage.read(path);
    expect(second.content.toString()).toBe('é2');
    expect(second.tag).not.toBe(first.tag);
  });

  test('lists one level, sorted, and forgets a folder with its last file', async () => {
    const storage = await open();
    for (const path of ['t/b', 't/a', 't/sub/deep/c', 'tt/d']) await storage.put(path, 'x');
    expect(await storage.list('t')).toEqual({ files: ['a', 'b'], folders: ['sub'] });
    await storage.remove(['t/sub/deep/c', 't/a']);
    expect(await storage.list('t')).toEqual({ files: ['b'], folders: [] });
    expect(await storage.list('')).toEqual({ files: [], folders: ['t', 'tt'] });
  });

  test('walks every file under a folder', async () => {
    const storage = await open();
    for (const path of ['t/a', 't/_staging/deep/.b c+%20', 'tt/d']) await storage.put(path, path);
    const found = {};
    for await (const { path, size, tag } of storage.walk('t')) found[path] = [size, tag];
    expect(found).toEqual({
      't/a': [3, (await storage.stat('t/a')).tag],
      't/_staging/deep/.b c+%20': [24, expect.any(String)],
    });
  });

  test('lets exactly one of many writers put a path', async () => {
    const storage = await open();
    const contents = Array.from({ length: 12 }, (_, index) => `writer ${index};`.repeat(5000));
    const won = await Promise.all(contents.map((content) => storage.putIfAbsent('log/0', content)));
    expect(won.filter(Boolean)).toHaveLength(1);
    expect(await storage.putIfAbsent('log/0', 'late')).toBe(false);
    expect((await storage.read('log/0')).content.toString()).toBe(contents[won.indexOf(true)]);
    expect(await storage.list('log')).toEqual({ files: ['0'], folders: [] });
  });

  test('keeps the staged files that it is asked to, and no others', async () => {
    const storage = await open();
    const staging = await storage.stage('t');
    for (const name of ['kept', 'dropped']) writeFileSync(join(staging.directory, name), name);
    await staging.keep([{ localPath: join(staging.directory, 'kept'), path: 't/p=1/data' }]);
    await staging.close();
    expect(existsSync(staging.directory)).toBe(false);
    expect(await storage.list('t')).toEqual({ files: [], folders: ['p=1'] });
    const [localPath] = await storage.localPaths(['t/p=1/data']);
    expect(readFileSync(localPath, 'utf8')).toBe('kept');
  });

  test('refuses a path that leads outside it', async () => {
    const storage = await open();
    for (const path of ['../x', 'a/../../x']) {
      await expect(storage.put(path, 'x')).rejects.toThrow('outside the lake');
    }
  });
}
