import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Admin, Producer } from '@platformatic/kafka';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { tarn } from '#support/cli';
import { kafkaBroker } from '#support/kafka';
import { openFolder, openWorkspace, stepOf } from '#support/workspace';
import { testConnection } from '../../electron/engine/run/source/connections.ts';
import { planDraft } from '../../electron/engine/run/draft/draft.ts';
import { topicPositions } from '../../electron/engine/sources/kafka/positions.ts';

let broker, admin, producer;

beforeAll(async () => {
  broker = await kafkaBroker();
  const options = { clientId: 'tests', bootstrapBrokers: [broker.plaintext], retries: 30, retryDelay: 300 };
  [admin, producer] = [new Admin(options), new Producer(options)];
});
afterAll(() => Promise.all([admin?.close(), producer?.close()]));

const bytes = (text) => (typeof text === 'string' ? Buffer.from(text) : text);
const numbered = (from, to) => Array.from({ length: to - from }, (_, at) => `{"n":${from + at}}`);
const javaWriter = (commands) =>
  broker.java(join(import.meta.dirname, 'kafka-writer.java'), [broker.plaintext], commands.join('\n'));

async function newTopic(partitions = 1) {
  const topic = `topic-${randomUUID()}`;
  await broker.createTopic(topic, partitions);
  return topic;
}

async function send(topic, values, { partition = 0, key = null, timestamp = BigInt(Date.now()) } = {}) {
  producer.clearMetadata();
  const messages = values.map((value) => ({
    topic,
    partition,
    timestamp,
    key: bytes(key),
    value: bytes(value),
  }));
  await producer.send({ messages });
}

async function reader(kafka, source = {}, files = {}) {
  const pipeline = (more) => ({
    'pipelines/p/pipeline.yml': JSON.stringify({
      sources: { events: { ...source, kafka: { brokers: broker.plaintext, ...kafka, ...more } } },
    }),
  });
  const workspace = await openWorkspace({ ...pipeline({}), ...files });
  const attempt = async (request = {}, options = {}) =>
    stepOf(await workspace.run(request, options), 'bronze.events');
  const column = async (name, table = 'events') =>
    (
      await workspace.rows(
        `SELECT ${name} AS value FROM bronze.${table} ORDER BY _kafka_partition, _kafka_offset`,
      )
    ).map(({ value }) => value);
  return {
    ...workspace,
    attempt,
    column,
    table: workspace.lakehouse.lake.table('bronze.events'),
    configure: (more) => workspace.write(pipeline(more)),
    async drain(request = {}, options = {}) {
      const step = await attempt(request, options);
      expect(step.error).toBeUndefined();
      return step;
    },
  };
}

describe('offsets', () => {
  it('loads each of many partitions once, a commit for each batch', async () => {
    const topic = await newTopic(12);
    const sentAt = Date.now() - 60_000;
    for (let partition = 0; partition < 12; partition++)
      await send(topic, numbered(partition * 5, partition * 5 + 5), {
        partition,
        key: 'ké',
        timestamp: BigInt(sentAt),
      });
    const source = await reader({ topic, batch_size: 25 });
    expect(await source.drain({ oneBatch: true })).toMatchObject({ rows: 25, version: 0 });
    const input = { connection: { brokers: broker.plaintext }, topic, start: 'earliest' as const };
    const positions = await topicPositions(input, (await source.table.latest()).marks);
    expect(positions.reduce((sum, { lag }) => sum + lag, 0)).toBe(35);
    expect(await source.drain()).toMatchObject({ rows: 35, version: 2 });
    expect(await source.drain()).toMatchObject({ status: 'unchanged', version: 2 });
    expect(await source.column('n')).toEqual([...Array(60).keys()]);
    expect(
      await source.rows('SELECT *, epoch_ms(_kafka_timestamp) AS ms FROM bronze.events WHERE n = 57'),
    ).toMatchObject([
      {
        _kafka_partition: 11,
        _kafka_offset: 2,
        _kafka_key: 'ké',
        ms: sentAt,
        _source_file: `kafka/${topic}/11`,
        _source_row: 3,
      },
    ]);
  });

  it('saves latest at once, and reads a later partition from its start', async () => {
    const topic = await newTopic();
    await send(topic, numbered(0, 3));
    const source = await reader({ topic, start: 'latest' });
    expect(await source.drain()).toMatchObject({ rows: 0 });
    await send(topic, numbered(3, 5));
    await admin.createPartitions({ topics: [{ name: topic, count: 2, assignments: null }] });
    await vi.waitFor(() => send(topic, numbered(5, 7), { partition: 1 }), 30_000);
    await source.drain();
    expect(await source.column('n')).toEqual([3, 4, 5, 6]);
  });

  it('stops at the end that it saw first', async () => {
    const topic = await newTopic();
    await send(topic, numbered(0, 4));
    const source = await reader({ topic, batch_size: 1 });
    const sending = [];
    const onEvent = ({ step }) => {
      if (step?.detail === 'writing' && sending.length === 0) sending.push(send(topic, numbered(4, 8)));
    };
    expect(await source.drain({}, { onEvent })).toMatchObject({ rows: 4 });
    await Promise.all(sending);
    expect(await source.drain()).toMatchObject({ rows: 4 });
  });

  it('reports ten expired offsets when 40 was saved and the partition starts at 50', async () => {
    const topic = await newTopic();
    await send(topic, numbered(0, 40));
    const source = await reader({ topic });
    await source.drain();
    await send(topic, numbered(40, 60));
    await javaWriter([`expire ${topic} 50`]);
    const { rows, warnings } = await source.drain();
    expect(rows).toBe(10);
    expect(warnings).toMatchObject([
      { message: `10 offsets of partition 0 of "${topic}" expired unread (40 to 49).` },
    ]);
    expect((await source.drain()).warnings).toEqual([]);
  });

  it.each([1, 5])(
    'explains a recreated topic of %i messages, and reads it on a full refresh',
    async (count) => {
      const topic = await newTopic();
      await send(topic, [...numbered(0, 2), 'old']);
      const source = await reader({ topic });
      await source.drain();
      await admin.deleteTopics({ topics: [topic] });
      await vi.waitFor(() => broker.createTopic(topic, 1), 30_000);
      await send(topic, ['new', ...numbered(0, count)]);
      expect((await source.attempt()).error).toMatchObject({
        message: expect.stringContaining('recreated'),
        hint: expect.stringContaining('--full-refresh'),
      });
      expect(await source.drain({ fullRefresh: true })).toMatchObject({ rows: count });
      expect(await source.column('raw', 'events_rejected')).toEqual(['new', 'old']);
      expect(await source.drain()).toMatchObject({ status: 'unchanged' });
    },
  );

  it('passes the gaps of a compacted topic', async () => {
    const topic = `compacted-${randomUUID()}`;
    const settings = { 'cleanup.policy': 'compact', 'segment.ms': '1', 'min.cleanable.dirty.ratio': '0' };
    const configs = Object.entries(settings).map(([name, value]) => ({ name, value }));
    await admin.createTopics({ topics: [topic], partitions: 1, replicas: 1, configs });
    await vi.waitFor(() => send(topic, numbered(0, 5), { key: 'a' }), 30_000);
    await send(topic, numbered(5, 10), { key: 'a' });
    await send(topic, numbered(10, 11), { key: 'b', timestamp: BigInt(Date.now() + 1000) });
    await vi.waitFor(
      async () => {
        const source = await reader({ topic });
        await source.drain();
        expect(await source.column('[n, _kafka_offset]')).toEqual([
          [9, 9],
          [10, 10],
        ]);
      },
      { timeout: 90_000, interval: 2000 },
    );
  });
});

describe("what Kafka's Java client writes", () => {
  const CODECS = ['gzip', 'snappy', 'lz4', 'zstd'];
  let packed, closed, open;
  beforeAll(async () => {
    [packed, closed, open] = [await newTopic(), await newTopic(), await newTopic()];
    const script = (topic, steps) => steps.map((step) => step.replace(' ', ` ${topic} `));
    await javaWriter([
      ...CODECS.map((codec) => `compress ${packed} ${codec} 9000`),
      ...script(closed, [
        'begin a',
        'begin b',
        'send a {"n":1}',
        'send b {"n":-1}',
        'send a {"n":2}',
        'commit a',
        'send b {"n":-2}',
        'abort b',
      ]),
      ...script(closed, ['begin b', 'send b {"n":3}', 'commit b', 'begin a', 'send a {"n":-3}', 'abort a']),
      ...script(open, ['begin a', 'send a {"n":1}', 'commit a', 'begin a', 'send a {"n":-1}']),
    ]);
  });

  it('unpacks every codec, also from the middle of a record batch', async () => {
    const source = await reader({ topic: packed, batch_size: 7000 });
    await source.drain();
    expect(
      await source.rows(
        'SELECT codec, count(*) AS rows, sum(n) AS sum FROM bronze.events GROUP BY 1 ORDER BY min(_kafka_offset)',
      ),
    ).toEqual(CODECS.map((codec) => ({ codec, rows: 9000, sum: (8999 * 9000) / 2 })));
  });

  it.each([1, 1000])('drops aborted messages, and ends on a marker, in batches of %i', async (size) => {
    const source = await reader({ topic: closed, batch_size: size });
    await source.drain();
    expect(await source.column('n')).toEqual([1, 2, 3]);
    expect(await source.column('raw', 'events_rejected')).toEqual([]);
    expect(await source.drain()).toMatchObject({ status: 'unchanged' });
  });

  it('stops before an open transaction', async () => {
    const source = await reader({ topic: open });
    await source.drain();
    expect(await source.column('n')).toEqual([1]);
  });
});

describe('values', () => {
  const PRETTY = ' {\r\n  "n": 2,\n  "text": "a,\\"b\\"",\n  "_kafka_offset": "mine"\n}\n';
  const TEXTS = ['{"n":1}', PRETTY, '{"n":', '[1]', '', ' \0\x01\n', '{"n":3}{"n":4}'];
  let topic;
  beforeAll(async () => {
    topic = await newTopic();
    await send(topic, TEXTS);
    await send(topic, [Buffer.from([0x7b, 0xff, 0x7d])], { key: Buffer.from([0xfe]) });
    await send(topic, [null], { key: 'gone' });
  });

  it('types JSON objects, and quarantines the rest with its place and reason', async () => {
    const source = await reader({ topic }, { add_columns: { twice: '_kafka_offset * 2' } });
    expect((await source.drain()).inputs).toEqual([
      { name: `kafka/${topic}/0`, rows: 9, loaded: 2, rejected: 7 },
    ]);
    expect(await source.rows('FROM bronze.events ORDER BY n')).toMatchObject([
      { n: 1, _kafka_key: null, twice: 0 },
      { n: 2, text: 'a,"b"', _kafka_offset: 1, twice: 2 },
    ]);
    expect(
      await source.column('[_kafka_offset::VARCHAR, _kafka_key, raw, reject_reason]', 'events_rejected'),
    ).toEqual([
      ['2', null, '{"n":', 'Not valid JSON'],
      ['3', null, '[1]', 'Not a JSON object'],
      ['4', null, '', 'The message is empty'],
      ['5', null, ' \0\x01\n', 'Not valid JSON'],
      ['6', null, '{"n":3}{"n":4}', 'Not valid JSON'],
      ['7', 'base64:/g==', 'e/99', 'Not UTF-8 text; raw holds the bytes in Base64'],
      ['8', 'gone', null, 'The message has no value'],
    ]);
  });

  it('keeps raw payloads as sent, beside the lines of files', async () => {
    const source = await reader({ topic }, { keep: 'raw', files: {} }, { 'inbox/p/a.jsonl': '{"cut":\n' });
    expect(await source.drain()).toMatchObject({ rows: 8 });
    expect(await source.column('raw_payload')).toEqual([...TEXTS, '{"cut":']);
    expect(await source.column('_kafka_offset', 'events_rejected')).toEqual([7, 8]);
  });

  it('takes a message that is larger than a fetch asks for, and a batch of nothing but rejects', async () => {
    const large = `large-${randomUUID()}`;
    await admin.createTopics({
      topics: [large],
      partitions: 1,
      replicas: 1,
      configs: [{ name: 'max.message.bytes', value: '9000000' }],
    });
    await vi.waitFor(() => send(large, ['bad', JSON.stringify({ text: 'x'.repeat(6e6) })]), 30_000);
    const source = await reader({ topic: large, batch_size: 1 });
    await source.drain();
    expect(await source.column('length(text)')).toEqual([6e6]);
  });

  it.each(['events', 'events_rejected'])(
    'catches up alone when %s lost its commits, with other batch sizes',
    async (name) => {
      const source = await reader({ topic, batch_size: 4 });
      await source.drain({ oneBatch: true });
      await source.drain({ oneBatch: true });
      rmSync(join(source.root, 'lake/bronze', name, '_delta_log', `${'1'.padStart(20, '0')}.json`));
      source.configure({ batch_size: 3 });
      const reopened = await openFolder(source.root);
      expect((await reopened.run()).status).toBe('success');
      const offsets = async (table) =>
        (
          await reopened.rows(
            `SELECT list(_kafka_offset ORDER BY _kafka_offset) AS all_of FROM bronze.${table}`,
          )
        )[0].all_of;
      expect(await offsets('events')).toEqual([0, 1]);
      expect(await offsets('events_rejected')).toEqual([2, 3, 4, 5, 6, 7, 8]);
    },
  );
});

describe('connections', () => {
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
    [
      'SCRAM-512 over TLS',
      () => ({ brokers: broker.saslSsl, tls: trusting(), sasl: signIn('SCRAM-SHA-512') }),
    ],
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
});

function sockets() {
  return process.getActiveResourcesInfo().filter((name) => name === 'TCPSocketWrap').length;
}
