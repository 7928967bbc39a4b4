import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { tarn } from '#support/cli';
import { testConnection } from '../../../electron/engine/run/source/connections.ts';
import { planDraft } from '../../../electron/engine/run/draft/draft.ts';
import { admin, broker, newTopic, numbered, reader, send, connectToBroker } from './topics.ts';

connectToBroker();

let topic;
beforeAll(async () => {
  topic = await newTopic();
  await send(topic, numbered(0, 2));
});
const signIn = (mechanism, password = broker.password) => {
  vi.stubEnv('KAFKA_PASSWORD', password);
  onTestFinished(() => void vi.unstubAllEnvs());
  return { mechanism, username: broker.user, password: "{{ env_var('KAFKA_PASSWORD') }}" };
};
const trusting = () => ({ ca_file: broker.caFile });

it.each([
  ['TLS', () => ({ brokers: broker.ssl, tls: trusting() })],
  ['PLAIN', () => ({ brokers: broker.sasl, sasl: signIn('plain') })],
  ['SCRAM-256', () => ({ brokers: broker.sasl, sasl: signIn('scram-sha-256') })],
  ['SCRAM-512 over TLS', () => ({ brokers: broker.saslSsl, tls: trusting(), sasl: signIn('SCRAM-SHA-512') })],
])('reads with %s, set in tarn.yml', async (_, settings) => {
  const source = await reader(
    { topic, brokers: '' },
    {},
    { 'tarn.yml': JSON.stringify({ connections: { kafka: settings() } }) },
  );
  expect(await source.drain()).toMatchObject({ rows: 2 });
  const plan = await planDraft(source.root, {});
  expect(await testConnection(plan, { name: 'bronze.events', kind: 'kafka' }, source.lakehouse)).toEqual({
    topic,
    partitions: 1,
    offsets: 2,
  });
});

const WRONG = 'not-the-password';
it.each([
  [/has no topic "missing"/, () => ({ topic: 'missing' })],
  [/refused the user name or password/, () => ({ brokers: broker.sasl, sasl: signIn('plain', WRONG) })],
  [
    /refused the user name or password/,
    () => ({ brokers: broker.sasl, sasl: signIn('scram-sha-256', WRONG) }),
  ],
  [/expects no sign-in/, () => ({ sasl: signIn('plain', WRONG) })],
  [/certificate .* is not trusted/, () => ({ brokers: broker.ssl, tls: true })],
  [/did not complete a TLS handshake/, () => ({ tls: true })],
  [/needs tls or sasl/, () => ({ brokers: broker.ssl })],
  [/needs tls or sasl/, () => ({ brokers: broker.sasl })],
  [/nowhere.pem cannot be read/, () => ({ tls: { ca_file: 'nowhere.pem' } })],
])('says %s, and leaves no socket or password behind', async (expected, settings) => {
  const source = await reader({ topic, ...settings() });
  const before = sockets();
  const { error } = await source.attempt();
  expect(`${error?.message} ${error?.hint}`).toMatch(expected);
  await vi.waitFor(() => expect(sockets()).toBeLessThanOrEqual(before));
  for (const entry of readdirSync(source.root, { recursive: true, withFileTypes: true }))
    if (entry.isFile())
      expect(readFileSync(join(entry.parentPath, entry.name), 'latin1')).not.toContain(WRONG);
  expect(await admin.listTopics()).not.toContain('missing');
});

it('gives up on a server that never answers, and on a closed port', async () => {
  const server = createServer((socket) => socket.on('error', () => undefined).resume());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(undefined)));
  const source = await reader({ topic, brokers: `127.0.0.1:${server.address().port}` });
  expect((await source.attempt()).error?.message).toMatch(/did not answer in time/);
  await new Promise((resolve) => server.close(resolve));
  expect((await source.attempt()).error?.message).toMatch(/Cannot reach Kafka .* refused/);
});

it('contacts no broker for a dry run, and exits by itself after a wrong password', async () => {
  const sasl = { username: broker.user, password: WRONG };
  const { root } = await reader({ topic, brokers: broker.sasl, sasl });
  expect(await tarn(root, ['run', '--dry-run'])).toMatchObject({ code: 0 });
  const { code, stderr } = await tarn(root, ['run']);
  expect(code).toBe(1);
  expect(stderr).toContain('refused the user name or password');
});

it('waits, visibly, for a broker that goes away in a drain', async () => {
  const long = await newTopic();
  await send(long, numbered(0, 5000));
  const source = await reader({ topic: long, batch_size: 1, retry_for: '4m' });
  const stop = new AbortController();
  let step;
  const running = source.run({}, { signal: stop.signal, onEvent: (event) => (step = event.step ?? step) });
  const patience = { timeout: 120_000, interval: 20 };
  await vi.waitFor(() => expect(step?.rows).toBeGreaterThan(0), patience);
  await broker.stop();
  try {
    await vi.waitFor(() => expect(step.detail).toMatch(/Cannot reach .* Trying again/), patience);
  } finally {
    await broker.start();
  }
  const { rows } = step;
  await vi.waitFor(() => expect(step.rows).toBeGreaterThan(rows + 1), patience);
  stop.abort();
  await running;
  source.configure({ batch_size: 5000 });
  await source.drain();
  expect(await source.column('n')).toEqual([...Array(5000).keys()]);
});

function sockets() {
  return process.getActiveResourcesInfo().filter((name) => name === 'TCPSocketWrap').length;
}
