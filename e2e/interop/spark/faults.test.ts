import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { startCluster } from '#support/spark/cluster';
import { tlsProxy } from '#support/spark/proxy';
import { openWorkspace, stepOf } from '#support/workspace';

// These tests have a cluster of their own, and the last ones take it apart, so their order matters.

const TOKEN = 'a-token-for-these-tests';
const MODEL = 'pipelines/p/models/gold/numbers.sql';
/** Holds all four of the worker's slots, for 0.1 s a row, without using the processor. */
const slowQuery = (rows: number) =>
  `SELECT id AS n FROM range(0, ${rows}, 1, 4) WHERE reflect('java.lang.Thread', 'sleep', 100L + id % 2) <> 'x'`;
const ENDLESS = slowQuery(6000);
const PATIENTLY = { timeout: 120_000, interval: 200 };

let cluster: Awaited<ReturnType<typeof startCluster>>;
beforeAll(async () => {
  cluster = await startCluster({
    'spark.connect.authenticate.token': TOKEN,
    // These are minutes by default.
    'spark.connect.execute.reattachable.senderMaxStreamDuration': '3s',
    'spark.connect.execute.manager.detachedTimeout': '6s',
    'spark.connect.execute.manager.maintenanceInterval': '1s',
  });
  return cluster.stop;
});

const settings = (spark: object) =>
  JSON.stringify({ spark: { url: cluster.url, token: "{{ env_var('SPARK_TOKEN') }}", ...spark } });
const inLog = (pattern: RegExp) => cluster.server.log().match(pattern)?.length ?? 0;

/** A table that DuckDB has built, whose model has since changed to `sql`. */
async function workspaceWith(sql: string, spark = {}, files = {}) {
  vi.stubEnv('SPARK_TOKEN', TOKEN);
  const workspace = await openWorkspace({
    'tarn.yml': settings(spark),
    'pipelines/p/pipeline.yml': '',
    [MODEL]: 'SELECT 1::BIGINT AS n',
  });
  expect((await workspace.run()).status).toBe('success');
  workspace.write({ [MODEL]: sql, ...files });
  const tableFiles = () =>
    readdirSync(join(workspace.root, 'lake'), { recursive: true, encoding: 'utf8' })
      .filter((path) => /\.(json|parquet)$/.test(path))
      .sort();
  const before = tableFiles();
  /** Runs on Spark, does `fault` once the job's tasks have started, and checks that the table is as it was. */
  async function failingRun(fault?: () => unknown, signal?: AbortSignal) {
    const started = inLog(/Starting task/g);
    const running = workspace.run({ engine: 'spark' }, { signal });
    if (fault) {
      await expect.poll(() => inLog(/Starting task/g), PATIENTLY).toBeGreaterThanOrEqual(started + 4);
      await fault();
    }
    const run = await running;
    expect(tableFiles()).toEqual(before);
    expect(await workspace.rows('FROM gold.numbers')).toEqual([{ n: 1 }]);
    return { status: run.status, ...stepOf(run, 'gold.numbers').error };
  }
  /** A job can finish only if the endless one has given up its slots. */
  async function expectIdleCluster() {
    workspace.write({ 'tarn.yml': settings({ worker_timeout: '40s' }) });
    const session = await workspace.lakehouse.openSpark();
    onTestFinished(() => session.close());
    expect(await session.count('SELECT * FROM range(5)')).toBe(5);
  }
  return { ...workspace, failingRun, expectIdleCluster };
}

test('a wrong or missing token is refused, and is not logged', async () => {
  const { failingRun, write, root } = await workspaceWith('SELECT 2 AS n');
  vi.stubEnv('SPARK_TOKEN', 'not-the-right-token');
  expect(await failingRun()).toMatchObject({
    code: 'remote',
    message: `Spark at ${cluster.url} refused the token.`,
  });
  write({ 'tarn.yml': settings({ token: undefined }) });
  expect((await failingRun()).message).toContain('asks for a token');
  const files = readdirSync(root, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  expect(files.map((file) => readFileSync(join(file.parentPath, file.name), 'latin1')).join()).not.toContain(
    'right-token',
  );
});

test('TLS trusts only the named authority, and the job of a client that vanishes is ended', async () => {
  const proxy = await tlsProxy(cluster.url);
  const secure = { url: `sc://127.0.0.1:${proxy.port}`, tls: { ca_file: 'ca.pem' } };
  const { failingRun, write, expectIdleCluster } = await workspaceWith(ENDLESS, secure, {
    'ca.pem': proxy.certificate,
  });
  for (const [spark, reason] of [
    [{ ...secure, tls: true }, /self.signed certificate/],
    [{ ...secure, url: `sc://localhost:${proxy.port}` }, /does not match/],
    [{ ...secure, tls: undefined }, /^Cannot reach/],
    [{ tls: true }, /^Cannot reach/],
  ] as const) {
    write({ 'tarn.yml': settings(spark) });
    expect((await failingRun()).message).toMatch(reason);
  }
  write({ 'tarn.yml': settings(secure) });
  expect((await failingRun(proxy.stop)).message).toContain('was lost during the step');
  await expectIdleCluster();
});

test('a query survives a dropped connection, and gives each row once', async () => {
  const proxy = await tlsProxy(cluster.url);
  const secure = { url: `sc://127.0.0.1:${proxy.port}`, tls: { ca_file: 'ca.pem' } };
  const { lakehouse } = await workspaceWith('SELECT 1', secure, { 'ca.pem': proxy.certificate });
  const session = await lakehouse.openSpark();
  onTestFinished(() => session.close());
  const started = inLog(/Starting task/g);
  const rows = session.rows(slowQuery(160));
  await expect.poll(() => inLog(/Starting task/g), PATIENTLY).toBeGreaterThan(started);
  proxy.cut();
  expect(await rows).toEqual(Array.from({ length: 160 }, (_, n) => ({ n: String(n) })));
});

test('cancelling stops the job', async () => {
  const { failingRun, expectIdleCluster } = await workspaceWith(ENDLESS);
  const controller = new AbortController();
  expect((await failingRun(() => controller.abort(), controller.signal)).status).toBe('cancelled');
  await expectIdleCluster();
});

test('the time limit stops the job', async () => {
  const limit = { 'pipelines/p/pipeline.yml': 'step_timeout: 8s' };
  const { failingRun, expectIdleCluster } = await workspaceWith(ENDLESS, {}, limit);
  expect((await failingRun(() => undefined)).code).toBe('timeout');
  await expectIdleCluster();
});

test('a cluster that writes to a folder which is not the lake publishes nothing', async () => {
  const { failingRun } = await workspaceWith('SELECT 2L AS n', { paths: { '.': tempDirectory() } });
  expect((await failingRun()).hint).toContain('must share the lake');
});

test('a frozen server is given up on', async () => {
  const { failingRun, expectIdleCluster } = await workspaceWith(ENDLESS, { connect_timeout: '4s' });
  const failure = await failingRun(() => cluster.server.signal('SIGSTOP')).finally(() =>
    cluster.server.signal('SIGCONT'),
  );
  expect(failure.message).toContain('was lost during the step: it gave no answer in 4s');
  await expectIdleCluster();
});

test('a step whose only worker is lost does not wait for ever', async () => {
  const { failingRun } = await workspaceWith(ENDLESS, { worker_timeout: '5s' });
  expect((await failingRun(() => cluster.worker.stop())).message).toContain('no worker for this step for 5s');
});

test('a server that is killed is lost, and then cannot be reached', async () => {
  const { failingRun } = await workspaceWith(ENDLESS);
  const submitted = inLog(/Adding task set/g);
  const failing = failingRun();
  await expect.poll(() => inLog(/Adding task set/g), PATIENTLY).toBeGreaterThan(submitted);
  await cluster.server.stop();
  expect((await failing).message).toContain('was lost during the step: the connection was');
  expect((await failingRun()).message).toBe(
    `Cannot reach Spark at ${cluster.url}: the connection was refused.`,
  );
});
