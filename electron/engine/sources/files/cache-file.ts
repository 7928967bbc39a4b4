import { randomUUID } from 'node:crypto';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { z } from 'zod';
import { renameFile } from '../../storage/disk.ts';

/** A missing or damaged cache only costs time. */
export function readCacheFile<T>(path: string, schema: z.ZodType<T>): Promise<T | undefined> {
  return readFile(path, 'utf8')
    .then((text) => schema.parse(JSON.parse(text)))
    .catch(() => undefined);
}

/** A cache that cannot be written must not stop a load. */
export async function writeCacheFile(path: string, value: unknown): Promise<void> {
  const draft = `${path}.${randomUUID()}`;
  await mkdir(dirname(path), { recursive: true })
    .then(() => writeFile(draft, JSON.stringify(value)))
    .then(() => renameFile(draft, path))
    .catch(() => undefined);
}
