import * as fs from 'node:fs/promises';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { renameFile } from './disk.ts';
import { LocalStorage } from './local-storage.ts';

vi.mock('node:fs/promises', { spy: true });
afterEach(() => {
  vi.resetAllMocks();
  vi.restoreAllMocks();
});

const refusal = Object.assign(new Error('EPERM'), { code: 'EPERM', syscall: 'rename' });

function replaceOn(platform: string) {
  vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
  const folder = tempDirectory({ draft: 'new', file: 'old' });
  const file = join(folder, 'file');
  return renameFile(join(folder, 'draft'), file).then(() => fs.readFile(file, 'utf8'));
}

test('on Windows a rename waits for a file that is open elsewhere', async () => {
  fs.rename.mockRejectedValueOnce(refusal).mockRejectedValueOnce(refusal);
  expect(await replaceOn('win32')).toBe('new');
});

test('elsewhere a refusal is final', async () => {
  fs.rename.mockRejectedValueOnce(refusal);
  await expect(replaceOn('linux')).rejects.toBe(refusal);
});

test('on Windows a lake refuses the name of a device', async () => {
  vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  const storage = new LocalStorage(tempDirectory());
  await expect(storage.stage('aux/rates')).rejects.toThrow('a folder named "aux"');
  expect(await storage.putIfAbsent('auxiliary/rates/0.json', '')).toBe(true);
});
