import * as fs from 'node:fs/promises';
import { basename, join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { storageSuite } from '#support/storage-suite';
import { LocalStorage } from './local-storage.ts';

// The real functions, unless a test makes one behave as it does on another file system.
vi.mock('node:fs/promises', { spy: true });
const real = await vi.importActual('node:fs/promises');
afterEach(() => void vi.resetAllMocks());

const open = () => new LocalStorage(join(tempDirectory(), 'lake'));

describe('with hard links', () => {
  storageSuite(open);

  test('syncs new folders, then the content, then the name', async () => {
    const root = tempDirectory();
    const synced = [];
    fs.open.mockImplementation(async (path, flags) => {
      const handle = await real.open(path, flags);
      handle.sync = async () => void synced.push(basename(path).replace(/^\..*tmp$/, 'content'));
      return handle;
    });
    await new LocalStorage(root).putIfAbsent('table/log/0', 'x');
    expect(synced).toEqual(['table', basename(root), 'content', 'log']);
  });
});

describe('without hard links', () => {
  beforeEach(() => {
    fs.link.mockRejectedValue(Object.assign(new Error('not permitted'), { code: 'EPERM', syscall: 'link' }));
  });

  storageSuite(open);

  test('breaks the lock of a stalled writer, which then cannot overwrite the winner', async () => {
    const storage = open();
    const rivals = [];
    fs.rename.mockImplementation(async (from, to) => {
      if (basename(to) === '0' && rivals.length === 0) {
        rivals.push(storage.putIfAbsent('log/0', 'rival'));
        await Promise.all(rivals);
      }
      return real.rename(from, to);
    });
    expect(await storage.putIfAbsent('log/0', 'stalled')).toBe(false);
    expect(await Promise.all(rivals)).toEqual([true]);
    expect((await storage.read('log/0')).content.toString()).toBe('rival');
    expect(await storage.list('log')).toEqual({ files: ['0'], folders: [] });
  });
});
