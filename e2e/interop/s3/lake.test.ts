import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { s3Server } from '#support/s3/store';
import { s3Proxy } from '#support/s3/proxy';
import { openFolder, openWorkspace, tempWorkspace } from '#support/workspace';
import { App } from '../../../electron/api/app.ts';
import { Dispatcher } from '../../../electron/api/dispatcher.ts';
import { createWorkspace } from '../../../electron/engine/run/sample/create-workspace.ts';
import { createSecrets } from '../../../electron/engine/secrets.ts';
import { checkStorage, discoverLake } from '../../../electron/engine/workspace/storage-check.ts';
import { deltalakePeer } from '../deltalake/peer.ts';

let s3, deltalake;
beforeAll(async () => {
  deltalake = await deltalakePeer();
  s3 = await s3Server();
  Object.assign(process.env, s3.env);
});
afterAll(() => s3?.stop());

const PIPELINE = {
  'pipelines/shop/pipeline.yml': "sources:\n  sales:\n    files: { path: '*.csv' }\n",
  'pipelines/shop/models/gold/totals.sql':
    "SELECT city, sum(n::INT)::INT AS n FROM {{ source('shop', 'sales') }} GROUP BY city",
  'pipelines/shop/dashboards/sales.yml':
    'tiles:\n  - { title: Sales, sql: FROM gold.totals ORDER BY city, chart: { type: bar, x: city, y: n } }\n',
  'inbox/shop/1.csv': 'city,n\nLima,1\nCusco,2\nLima,4\n',
};
const TOTALS = [
  { city: 'Cusco', n: 2 },
  { city: 'Lima', n: 5 },
];
const QUERY = 'FROM gold.totals ORDER BY city';
const DENIED = { status: 403, code: 'AccessDenied' };

const settings = (storage) => ({ 'tarn.yml': JSON.stringify({ storage }) });

/** A lake that has been built, with gold in a bucket of its own. */
async function builtLake(endpoint = s3.endpoint) {
  const [location, gold] = [`s3://${await s3.newBucket()}/lake`, `s3://${await s3.newBucket()}/shared`];
  const storage = { location, layers: { gold }, endpoint };
  const workspace = openWorkspace({ ...PIPELINE, ...settings(storage) });
  const { run } = await workspace;
  expect((await run()).steps.filter(({ status }) => status !== 'built')).toEqual([]);
  return { ...(await workspace), storage };
}

async function openApp(root) {
  const home = tempDirectory();
  const app = new App('browser', { config: home, workspaces: home });
  onTestFinished(() => app.close());
  await app.openWorkspace(root);
  const dispatcher = new Dispatcher(app);
  return (method, input = {}) => dispatcher.call(method, method, input);
}

test('deltalake reads the tables in each bucket, and lost replies repeat no commit', async () => {
  const { endpoint } = await s3Proxy(s3.endpoint, ({ method, url }) =>
    method === 'PUT' && url.includes('1.json') ? 'lose-reply' : undefined,
  );
  const { root, storage, write, run } = await builtLake(endpoint);
  write({ 'inbox/shop/2.csv': 'city,n\nCusco,8\n' });
  await run();
  expect(existsSync(join(root, 'lake'))).toBe(false);
  vi.stubEnv('AWS_ALLOW_HTTP', 'true');
  const [bronze, gold] = await deltalake(
    { action: 'read', path: `${storage.location}/bronze/sales` },
    { action: 'read', path: `${storage.layers.gold}/gold/totals` },
  );
  expect([bronze.version, bronze.rows.length, gold.version]).toEqual([1, 4, 1]);
  expect(gold.rows.toSorted(([a], [b]) => a.localeCompare(b))).toEqual([
    ['Cusco', '10'],
    ['Lima', '5'],
  ]);
});

test('a second machine finds every layer from one address, and downloads each file once', async () => {
  const { storage } = await builtLake();
  const { endpoint, seen } = await s3Proxy(s3.endpoint);
  const root = tempDirectory();
  const found = await discoverLake({ location: storage.location, endpoint }, createSecrets());
  await createWorkspace(root, { templates: [], sample: false, storage: found });
  const downloads = () =>
    seen
      .splice(0)
      .filter(({ method, url, status }) => method === 'GET' && status === 200 && !url.includes('list-type'));

  const first = await openFolder(root);
  expect(await first.lakehouse.lake.tables()).toEqual(
    expect.arrayContaining(['bronze.sales', 'gold.totals']),
  );
  expect(await first.rows(QUERY)).toEqual(TOTALS);
  expect(downloads().filter(({ url }) => url.includes('.parquet'))).toHaveLength(1);
  expect(await (await openFolder(root)).rows(QUERY)).toEqual(TOTALS);
  expect(downloads()).toEqual([]);
});

test('credentials that can only read gold browse and chart it', async () => {
  const { storage } = await builtLake();
  const bucket = new URL(storage.layers.gold).host;
  const { endpoint } = await s3Proxy(s3.endpoint, ({ method, url }) =>
    ['GET', 'HEAD'].includes(method) && url.startsWith(`/${bucket}`) ? undefined : DENIED,
  );
  const root = tempWorkspace({ ...PIPELINE, ...settings({ ...storage, endpoint }) });
  const call = await openApp(root);
  expect(await call('tables/list')).toMatchObject({ value: [{ name: 'gold.totals', rows: 2 }] });
  expect(await call('settings/storage')).toMatchObject({ ok: true });
  const tile = await call('dashboards/tile', { id: 'shop/sales.yml', index: 0, parameters: {} });
  expect(JSON.stringify(tile)).toMatch(/"ok":true.*Cusco.*Lima/);
  expect((await call('storage/test', { ...storage, endpoint })).value).toMatchObject([
    { outcome: 'failed', failure: { hint: expect.stringContaining('s3:ListBucket') } },
    { outcome: 'read-only' },
  ]);
});

test('saving the form moves the open workspace to the bucket, and back', async () => {
  const { storage } = await builtLake();
  const root = tempWorkspace({ 'tarn.yml': '# Mine\nversion: 1\n' });
  const call = await openApp(root);
  expect((await call('storage/test', storage)).value).toMatchObject([
    { outcome: 'conditional' },
    { outcome: 'conditional' },
  ]);
  await call('storage/save', storage);
  expect((await call('tables/list')).value.map(({ name }) => name)).toContain('gold.totals');
  await call('storage/save', {});
  expect((await call('tables/list')).value).toEqual([]);
  expect(readFileSync(join(root, 'tarn.yml'), 'utf8')).toBe('# Mine\nversion: 1\n');
});

test.each([
  [undefined, 'the bucket does not exist'],
  [{ status: 403, code: 'InvalidAccessKeyId' }, 'does not know the access key'],
  [{ status: 403, code: 'SignatureDoesNotMatch' }, 'the secret key is wrong'],
  [{ status: 400, code: 'AuthorizationHeaderMalformed' }, 'another region'],
  [{ status: 200, code: 'WebPage' }, 'Could not list'],
])('the test explains %j, and signs with the stored keys', async (fault, message) => {
  const { endpoint, seen } = await s3Proxy(s3.endpoint, () => fault);
  const keys = { access_key_id: "{{ env_var('ID') }}", secret_access_key: "{{ env_var('SECRET') }}" };
  const secrets = createSecrets(
    new Map([
      ['ID', 'stored-id'],
      ['SECRET', 'stored-secret'],
    ]),
    {},
  );
  const [{ failure }] = await checkStorage({ location: 's3://absent', endpoint, ...keys }, secrets);
  expect(failure.message).toContain(message);
  expect(seen[0].headers.authorization).toContain('Credential=stored-id/');
});
