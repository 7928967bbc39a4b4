import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { s3Server } from '#support/s3/store';
import { s3Proxy } from '#support/s3/proxy';
import { storageSuite } from '#support/storage-suite';
import { FileCache } from '../../../electron/engine/storage/cache/file-cache.ts';
import { openStorage } from '../../../electron/engine/storage/open-storage.ts';
import { S3Connection } from '../../../electron/engine/storage/s3/client.ts';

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

describe('on a store that ignores If-None-Match, with one writer', () =>
  storageSuite(async () => (await behind(ignoreConditions, { singleWriter: true })).storage));

function ignoreConditions({ headers }) {
  delete headers['if-none-match'];
}

/** An empty storage behind a proxy, and the same one without it. */
async function behind(rule, options = {}) {
  const { endpoint, seen } = await s3Proxy(s3.endpoint, rule);
  const location = `s3://${await s3.newBucket()}/lake`;
  return { seen, storage: await open(location, { endpoint, ...options }), direct: await open(location) };
}

async function upload(storage, path, content) {
  const staging = await storage.stage('t');
  const localPath = join(staging.directory, 'file');
  writeFileSync(localPath, content);
  await staging.keep([{ localPath, path }]).finally(() => staging.close());
}

const md5 = (content) => createHash('md5').update(content).digest('base64');
const NOTHING = { files: [], folders: [] };

test('a store that refuses CRC32 and wants Content-MD5 takes parts and batch deletes', async () => {
  const { storage, direct, seen } = await behind(({ url, headers, body }) => {
    if (/crc32|aws-chunked/i.test(JSON.stringify(headers))) return { status: 400, code: 'InvalidArgument' };
    if (url.includes('?delete') && headers['content-md5'] !== md5(body))
      return { status: 400, code: 'MissingContentMD5' };
  });
  const large = randomBytes(9 * 2 ** 20);
  await upload(storage, 't/large', large);
  await storage.put('t/small', 'x');
  expect(seen.filter(({ url }) => url.includes('partNumber='))).toHaveLength(2);
  expect(md5((await direct.read('t/large')).content)).toBe(md5(large));
  await storage.remove(['t/large', 't/small']);
  expect(seen.at(-1)).toMatchObject({ method: 'POST', status: 200 });
  expect(await direct.list('')).toEqual(NOTHING);
});

test('an upload that fails leaves no parts', async () => {
  const { storage, seen } = await behind(({ url }) =>
    url.includes('partNumber=2') ? { status: 400, code: 'BadDigest' } : undefined,
  );
  await expect(upload(storage, 't/large', Buffer.alloc(9 * 2 ** 20))).rejects.toThrow('Could not write');
  expect(seen.at(-1)).toMatchObject({
    method: 'DELETE',
    url: expect.stringContaining('uploadId='),
    status: 204,
  });
});

test('a store without batch deletes gets single ones', async () => {
  const { storage } = await behind(({ method }) =>
    method === 'POST' ? { status: 501, code: 'NotImplemented' } : undefined,
  );
  for (const path of ['a', 'b']) await storage.put(path, 'x');
  await storage.remove(['a', 'b']);
  expect(await storage.list('')).toEqual(NOTHING);
});

test('stray slashes in the endpoint and prefix give clean path-style requests', async () => {
  const { endpoint, seen } = await s3Proxy(s3.endpoint);
  const bucket = await s3.newBucket();
  const storage = await open(`s3://${bucket}/team//raw/`, { endpoint: `${endpoint}/` });
  await storage.put('a', 'x');
  expect(seen.at(-1).url.split('?')[0]).toBe(`/${bucket}/team/raw/a`);
  expect(seen.filter(({ url }) => !url.startsWith(`/${bucket}/team/raw/`))).toEqual([]);
});

test('listings follow every page', async () => {
  const { storage, direct } = await behind((exchange) => void (exchange.url += '&max-keys=2'));
  const paths = ['t/a', 't/b', 't/c', 't/d/1', 't/e/1'];
  for (const path of paths) await direct.put(path, 'x');
  expect(await storage.list('t')).toEqual({ files: ['a', 'b', 'c'], folders: ['d', 'e'] });
  const walked = [];
  for await (const { path } of storage.walk('')) walked.push(path);
  expect(walked).toEqual(paths);
});

test.each([
  ['once', 1],
  ['every time', Infinity],
])('a commit whose reply is lost %s is recognised', async (_, losses) => {
  let lost = 0;
  const { storage, seen } = await behind(({ method, url }) =>
    method === 'PUT' && url.includes('/log/') && lost++ < losses ? 'lose-reply' : undefined,
  );
  expect(await storage.putIfAbsent('log/0', 'same')).toBe(true);
  expect(
    seen.filter(({ method, url, status }) => method === 'PUT' && url.includes('/log/') && status === 200),
  ).toHaveLength(1);
  expect(await storage.putIfAbsent('log/0', 'same')).toBe(false);
});

test.each([
  ['ignores', ignoreConditions],
  [
    'refuses',
    ({ headers }) => (headers['if-none-match'] ? { status: 501, code: 'NotImplemented' } : undefined),
  ],
])('a store that %s If-None-Match is not written to', async (_, rule) => {
  const { storage, direct } = await behind(rule);
  await expect(storage.putIfAbsent('log/0', 'x')).rejects.toMatchObject({
    problem: { hint: expect.stringContaining('single_writer') },
  });
  await expect(storage.stage('t')).rejects.toThrow('If-None-Match');
  expect(await direct.list('')).toEqual(NOTHING);
});

test.each([{ status: 503, code: 'SlowDown' }, 'cut-body', 'stall-body', 'stall'])(
  'a download outlasts %j',
  async (fault) => {
    const faults = [fault];
    const { storage, direct } = await behind(({ method }) => (method === 'GET' ? faults.pop() : undefined), {
      silenceMs: 1500,
    });
    await direct.put('a', 'content'.repeat(1000));
    const [path] = await storage.localPaths(['a']);
    expect(faults).toEqual([]);
    expect(readFileSync(path, 'utf8')).toBe('content'.repeat(1000));
  },
);

test('a name that is used again is not served from the cache', async () => {
  const storage = await open(`s3://${await s3.newBucket()}`);
  for (const content of ['old', 'new']) {
    await storage.put('10.checkpoint.parquet', content);
    expect(readFileSync((await storage.localPaths(['10.checkpoint.parquet']))[0], 'utf8')).toBe(content);
  }
});
