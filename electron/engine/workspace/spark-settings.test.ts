import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { clusterAddress } from '../compute/spark/cluster.ts';
import { createSecrets } from '../secrets.ts';
import { parseSettings } from './settings.ts';
import { sparkCluster, sparkSettings } from './spark-cluster.ts';

const ROOT = resolve('/shop');
const token = "{{ env_var('SPARK_TOKEN') }}";

async function clusterOf(file: object, environment = {}, target?: string) {
  const secrets = createSecrets(new Map([['SPARK_TOKEN', 'from-the-keychain']]), environment);
  return sparkCluster(ROOT, sparkSettings(parseSettings(JSON.stringify(file)), target), secrets);
}

test('SPARK_REMOTE serves when tarn.yml names no server, and lends its token to no other', async () => {
  const environment = { SPARK_REMOTE: 'sc://a.example:443/;token=x+y%3B=;user_id=ann;x-cluster=7' };
  expect(await clusterOf({}, environment)).toMatchObject({
    host: 'a.example',
    port: 443,
    token: 'x+y;=',
    user: 'ann',
    headers: { 'x-cluster': '7' },
    tls: {},
  });
  expect(await clusterOf({ spark: { url: 'sc://[::1]' } }, environment)).toMatchObject({
    host: '[::1]',
    port: 15002,
    token: undefined,
    tls: undefined,
  });
  await expect(clusterOf({})).rejects.toThrow('No Spark cluster is configured.');
  await expect(clusterOf({}, { SPARK_REMOTE: 'https://x/;token=t' })).rejects.toThrow(
    /^SPARK_REMOTE is not a Spark Connect address.$/,
  );
});

test('a token is encrypted, except to this machine', async () => {
  expect((await clusterOf({ spark: { url: 'sc://localhost', token } })).tls).toBeUndefined();
  expect((await clusterOf({ spark: { url: 'sc://127.0.0.1.example', token } })).tls).toBeDefined();
  await expect(clusterOf({ spark: { url: 'sc://a.example', token, tls: false } })).rejects.toThrow(
    'never sent unencrypted',
  );
});

test("a target inherits settings, but not another server's token", async () => {
  const file = {
    spark: { url: 'sc://dev.example', token, conf: { a: 1, b: 1 } },
    targets: { big: { spark: { conf: { b: 2 } } }, prod: { spark: { url: 'sc://prod.example' } } },
  };
  expect(await clusterOf(file, {}, 'big')).toMatchObject({
    token: 'from-the-keychain',
    conf: { a: '1', b: '2' },
  });
  expect(await clusterOf(file, {}, 'prod')).toMatchObject({ host: 'prod.example', token: undefined });
});

test.each([
  [{ token: 'written-out' }, 'A token comes from a variable'],
  [{ token: "{{ env_var('GITHUB_TOKEN') }}" }, 'A token comes from a variable'],
  [{ token: "{{ env_var('SPARK_TOKEN', 'default') }}" }, 'A token comes from a variable'],
  [{ url: 'sc://a/;token=t' }, 'A secret does not belong'],
  [{ url: "{{ env_var('DATABASE_URL') }}" }, 'has SPARK in it'],
  [{ url: 'spark://master:7077' }, 'not a Spark Connect address'],
  [{ url: 'sc://a:70000' }, 'not a Spark Connect address'],
  [{ url: 'sc://a/;use_ssl=yes' }, 'not a Spark Connect address'],
  [{ conf: { 'spark.sql.ansi.enabled': false } }, 'Tarn sets this itself'],
  [{ conf: { key: "{{ env_var('AWS_SECRET_ACCESS_KEY') }}" } }, 'No template'],
  [{ url: 'sc://a', tls: { ca_file: 'none.pem' } }, 'cannot be read'],
  [{ url: 'sc://a', token: "{{ env_var('PROD_SPARK_TOKEN') }}" }, 'PROD_SPARK_TOKEN, which is not set'],
])('%j is refused', async (spark, message) => {
  await expect(clusterOf({ spark })).rejects.toThrow(message);
});

test('the longest whole prefix gives the name on the cluster', async () => {
  const mapped = { '.': '/mnt/shop/', inbox: 'hdfs://nn/in', 's3://a': 'gs://a' };
  const { paths } = await clusterOf({ spark: { url: 'sc://a', paths: mapped } });
  const places = [join(ROOT, 'inbox2', 'a b'), join(ROOT, 'inbox', 'x'), 's3://a/k', 's3://ab/k'];
  expect(places.map((place) => clusterAddress(place, paths))).toEqual([
    'file:///mnt/shop/inbox2/a b',
    'hdfs://nn/in/x',
    'gs://a/k',
    's3a://ab/k',
  ]);
});
