import { afterAll, beforeAll, describe, onTestFinished } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { s3Server } from '#support/s3';
import { storageSuite } from '#support/storage-suite';
import { FileCache } from '../../electron/engine/storage/cache/file-cache.ts';
import { openStorage } from '../../electron/engine/storage/open-storage.ts';
import { S3Connection } from '../../electron/engine/storage/s3/client.ts';

let s3;
beforeAll(async () => {
  s3 = await s3Server();
  Object.assign(process.env, s3.env);
});
afterAll(() => s3?.stop());

function open(location, options = {}) {
  const connection = new S3Connection(() => ({ endpoint: s3.endpoint, ...options }));
  onTestFinished(() => connection.close());
  return openStorage(location, { connection, cache: new FileCache(tempDirectory(), 1e9) });
}

describe('on S3', () => storageSuite(async () => open(`s3://${await s3.newBucket()}/lake`)));
