import { json } from 'node:stream/consumers';
import { z } from 'zod';
import { type Failure, TarnError, toFailure } from '../errors.ts';
import { redactData, type Secrets } from '../secrets.ts';
import { LAYERS_FILE } from '../storage/layered-storage.ts';
import { parseS3Address } from '../storage/s3/address.ts';
import { Bucket } from '../storage/s3/bucket.ts';
import { S3Connection } from '../storage/s3/client.ts';
import { ExclusiveWrites } from '../storage/s3/exclusive-writes.ts';
import { AccessDenied } from '../storage/s3/failure.ts';
import { s3Options, storageSchema, type StorageSettings } from './storage-settings.ts';

export type PlaceCheck = { address: string } & (
  { outcome: 'conditional' | 'single-writer' | 'read-only' } | { outcome: 'failed'; failure: Failure }
);

/** Lists each place in S3 that the settings name, and writes and deletes a small object there. */
export function checkStorage(settings: StorageSettings, secrets: Secrets): Promise<PlaceCheck[]> {
  const addresses = [
    ...(settings.location ? [settings.location] : []),
    ...Object.entries(settings.layers ?? {}).map(([schema, address]) => `${address}/${schema}`),
  ];
  return connected(settings, secrets, async (connection) => {
    const checks = await Promise.all(addresses.map((address) => checkPlace(address, connection)));
    return checks.map((check) =>
      check.outcome === 'failed' ? { ...check, failure: redactData(check.failure, secrets) } : check,
    );
  });
}

async function checkPlace(address: string, connection: S3Connection): Promise<PlaceCheck> {
  const { bucket: name, prefix } = parseS3Address(address);
  const bucket = new Bucket(name, connection);
  let listed = false;
  try {
    await firstPage(bucket, prefix);
    listed = true;
    return { address, outcome: await new ExclusiveWrites(bucket, prefix).requireSafe() };
  } catch (error) {
    if (listed && error instanceof AccessDenied) return { address, outcome: 'read-only' };
    return { address, outcome: 'failed', failure: toFailure(error) };
  }
}

/** The settings for a lake that is known only by its address, with the layers that it keeps elsewhere. */
export function discoverLake(
  given: StorageSettings & { location: string },
  secrets: Secrets,
): Promise<StorageSettings> {
  const { bucket: name, prefix } = parseS3Address(given.location);
  const parsed = storageSchema.safeParse(given);
  if (!parsed.success)
    throw new TarnError('usage', parsed.error.issues[0]?.message ?? 'The storage is wrong.');
  return connected(parsed.data, secrets, async (connection) => {
    const bucket = new Bucket(name, connection);
    await firstPage(bucket, prefix);
    const stored = await bucket.get(prefix + LAYERS_FILE, async (body) => ({ file: await json(body) }));
    if (typeof stored === 'string') return parsed.data;
    const found = z.object({ layers: storageSchema.shape.layers }).safeParse(stored.file);
    if (found.success) return { ...parsed.data, ...found.data };
    throw new TarnError('storage', `${bucket.locate(prefix + LAYERS_FILE)} is not a list of layers.`, {
      hint: 'Delete it. The next run writes it again.',
    });
  });
}

function firstPage(bucket: Bucket, prefix: string): Promise<unknown> {
  return bucket.list(prefix, '/')[Symbol.asyncIterator]().next();
}

async function connected<T>(
  settings: StorageSettings,
  secrets: Secrets,
  work: (connection: S3Connection) => Promise<T>,
): Promise<T> {
  const options = s3Options(settings, secrets);
  const connection = new S3Connection(() => options);
  try {
    return await work(connection);
  } finally {
    connection.close();
  }
}
