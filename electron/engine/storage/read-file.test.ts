import { randomBytes } from 'node:crypto';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { makeTempDirectory, removeDirectory } from '#support/temp';
import { readWithStats } from './read-file.ts';

const folder = makeTempDirectory();
afterAll(() => removeDirectory(folder));

it.each([0, 1, 3_000_000])('reads a file of %i bytes whole', async (size) => {
  const [path, bytes] = [join(folder, 'file'), randomBytes(size)];
  writeFileSync(path, bytes);
  const { stats, content } = await readWithStats(path);
  expect(content.equals(bytes)).toBe(true);
  expect(stats).toMatchObject({ size, ino: statSync(path).ino });
});
