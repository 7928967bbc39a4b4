import { readdirSync, readFileSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { Uploads } from './uploads.ts';

test('an upload takes its pieces in order and within its size, and leaves nothing behind', async () => {
  const folder = tempDirectory({ leftover: 'of a killed process' });
  utimesSync(join(folder, 'leftover'), 0, 0);
  const uploads = new Uploads(folder);
  await expect(uploads.begin('huge.csv', 10e9 + 1)).rejects.toThrow('up to 10 GB');

  const id = await uploads.begin('../../a.csv', 4);
  await uploads.append(id, 0, Buffer.from('ab'));
  expect(() => uploads.complete(id)).toThrow('not fully arrived');
  await expect(uploads.append(id, 0, Buffer.from('ab'))).rejects.toThrow('does not continue');
  await expect(uploads.append(id, 2, Buffer.from('cde'))).rejects.toThrow('does not continue');
  await uploads.append(id, 2, Buffer.from('cd'));
  const { path } = uploads.complete(id);
  expect([dirname(path), readFileSync(path, 'utf8')]).toEqual([folder, 'abcd']);

  await uploads.close();
  expect(readdirSync(folder)).toEqual([]);
});
