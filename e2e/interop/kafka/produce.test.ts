import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { cliPath, sql, tarn, tarnJson } from '#support/cli';
import { kafkaBroker, type KafkaBroker } from '#support/kafka/broker';
import { faults, json, startReplayServer } from '#support/replay-server';
import { tempWorkspace } from '#support/workspace';
import { openProducer } from '../../../electron/engine/sources/kafka/producer.ts';

let broker: KafkaBroker;
beforeAll(async () => void (broker = await kafkaBroker()));

async function newTopic(partitions = 3) {
  const topic = `produce-${randomUUID()}`;
  await broker.createTopic(topic, partitions);
  return topic;
}

/** A workspace whose one source reads a new topic. */
async function shop({ source = {}, files = {}, partitions = 3 } = {}) {
  const topic = await newTopic(partitions);
  const events = { kafka: { topic, brokers: "{{ var('kafka_brokers') }}" }, ...source };
  const pipeline = { params: { kafka_brokers: broker.plaintext }, sources: { events } };
  return {
    topic,
    root: tempWorkspace({ 'pipelines/shop/pipeline.yml': JSON.stringify(pipeline), ...files }),
  };
}

/** The whole topic, as Kafka's console consumer prints it. */
async function consume(topic: string) {
  const where = ['--bootstrap-server', broker.plaintext];
  const ends = await broker.java('org.apache.kafka.tools.GetOffsetShell', [...where, '--topic', topic]);
  const total = [...ends.matchAll(/:(\d+)$/gm)].reduce((sum, [, end]) => sum + Number(end), 0);
  const printed = await broker.java('org.apache.kafka.tools.consumer.ConsoleConsumer', [
    ...where,
    `--topic=${topic}`,
    '--from-beginning',
    `--max-messages=${total}`,
    '--property=print.partition=true',
    '--property=print.key=true',
  ]);
  return [...printed.matchAll(/^Partition:(\d+)\t(.*?)\t(.*)$/gm)].map(([, partition, key, value]) => ({
    partition: Number(partition),
    key,
    value,
  }));
}

const byValue = (messages) => messages.toSorted((a, b) => a.value.localeCompare(b.value));

describe("with Kafka's own clients", () => {
  it("loads the console producer's messages, and puts each key in the partition that it does", async () => {
    const orders = Array.from({ length: 200 }, (_, n) => ({ id: `${'año-東'.slice(0, n % 6)}${n}`, n }));
    const lines = orders.map((order) => JSON.stringify(order));
    const { root, topic } = await shop({ files: { 'orders.jsonl': lines.join('\r\n') } });
    await broker.java(
      'org.apache.kafka.tools.ConsoleProducer',
      ['--bootstrap-server', broker.plaintext, '--topic', topic, '--property', 'parse.key=true'],
      orders.map(({ id }, n) => `${id}\t${lines[n]}\n`).join(''),
    );
    await tarnJson(root, ['run', '--json']);
    expect(await sql(root, 'select id, n, _kafka_key as key from bronze.events order by n')).toEqual(
      orders.map((order) => ({ ...order, key: order.id })),
    );

    const ours = await newTopic();
    const file = ['--file', join(root, 'orders.jsonl'), '--key', 'id'];
    const sent = await tarn(root, ['produce', '--topic', ours, '--brokers', broker.plaintext, ...file]);
    expect(sent).toMatchObject({ code: 0, stdout: `Sent 200 messages to ${ours}.\n` });
    expect(byValue(await consume(ours))).toEqual(byValue(await consume(topic)));
  });
});

describe('tarn produce', () => {
  it("sends a file's records in order, and tells of those it cannot read", async () => {
    const files = { 'a.csv': 'id,city\n007,Köln\n8,Lima,extra\n9,"Portland, OR"\n' };
    const { root, topic } = await shop({ files, partitions: 1 });
    const { code, stderr } = await tarn(root, ['produce', '--file', join(root, 'a.csv'), '--key', 'id']);
    expect([code, stderr]).toEqual([
      0,
      expect.stringMatching(/a\.csv:3: Unreadable records are not sent: 1/),
    ]);
    expect((await consume(topic)).map(({ key, value }) => [key, JSON.parse(value)])).toEqual([
      ['007', { id: '007', city: 'Köln' }],
      ['9', { id: '9', city: 'Portland, OR' }],
    ]);
  });

  it("sends generated events under the generator's key, at once or paced", async () => {
    const files = {
      'pipelines/shop/generators/clicks.yml': 'key: visitor\nparams: { size: 1 }',
      'pipelines/shop/generators/clicks.sql': `select 'v' || range as visitor,
        {% if starts %} starts_at as _arrives_at from {{ starts }}, {% else %} timestamp '{{ day }}' as _arrives_at from {% endif %}
        range({{ var('size') }})`,
    };
    const { root, topic } = await shop({ files, partitions: 1 });
    const params = ['--param', 'size=3', '--param', `kafka_brokers=${broker.plaintext}`];
    expect(await tarn(root, ['generate', '--kafka', ...params])).toMatchObject({ code: 0 });
    const pace = ['--duration', '500ms', '--min-delay', '300ms', '--max-delay', '300ms'];
    expect(await tarn(root, ['produce', ...pace])).toMatchObject({ code: 0 });
    expect(await consume(topic)).toEqual(
      ['v0', 'v1', 'v2', 'v0', 'v0'].map((key) => ({ partition: 0, key, value: `{"visitor":"${key}"}` })),
    );
  });

  it('polls past a failure, and ends cleanly at Ctrl-C', async () => {
    const server = await startReplayServer();
    onTestFinished(server.close);
    server.on('/price', json({ usd: 1 }), faults.serverError(), json({ usd: 3 }));
    const http = { url: `${server.url}/price`, retries: { count: 0 }, wrap: { data: '$reply' } };
    const { root, topic } = await shop({ source: { http } });
    expect(await tarn(root, ['produce', '--interval', '10ms', '--count', '3'])).toEqual({
      code: 0,
      stdout: `Sent 2 messages to ${topic}.\n`,
      stderr: expect.stringMatching(/http\/events was not sent.*500/),
    });

    const child = spawn(process.execPath, [cliPath, 'produce', '--interval', '50ms', '-w', root]);
    onTestFinished(() => void child.kill('SIGKILL'));
    const [output, exit] = [child.stdout.toArray(), once(child, 'exit')];
    await vi.waitUntil(() => server.requests.length >= 6, { timeout: 120_000 });
    child.kill('SIGINT');
    expect(await exit).toEqual([0, null]);
    const later = Number(/^Sent (\d+) messages/.exec((await output).join(''))?.[1]);
    expect((await consume(topic)).map(({ value }) => JSON.parse(value).data.usd)).toEqual([
      1,
      ...Array(1 + later).fill(3),
    ]);
  });

  it('signs in through the connection in tarn.yml, and says what is wrong when it cannot send', async () => {
    const topic = await newTopic();
    const sasl = {
      mechanism: 'scram-sha-512',
      username: broker.user,
      password: "{{ env_var('KAFKA_PASSWORD') }}",
    };
    const kafka = { brokers: broker.saslSsl, tls: { ca_file: broker.caFile }, sasl };
    const root = tempWorkspace({
      'tarn.yml': JSON.stringify({ connections: { kafka } }),
      'one.txt': 'one\n',
      'large.txt': 'x'.repeat(2 << 20),
    });
    const produce = async (args: string[], password = broker.password) => {
      const usual = ['produce', '--topic', topic, '--file', join(root, 'one.txt')];
      const { code, stdout, stderr } = await tarn(root, [...usual, ...args], { KAFKA_PASSWORD: password });
      return `${code} ${stderr}${stdout}`;
    };
    expect(await produce([])).toBe(`0 Sent 1 message to ${topic}.\n`);
    expect(await produce([], 'not-the-one')).toMatch(/^1 .*refused the user name or password/);
    expect(await produce(['--topic', 'absent'])).toMatch(/^1 .*has no topic "absent"/);
    expect(await produce(['--file', join(root, 'large.txt')])).toMatch(/^1 .*larger than/);
    expect(await produce(['--brokers', 'kafka://x'])).toMatch(/^2 .*host:port/);
    expect(await produce(['--days', '1'])).toMatch(/^2 .*cannot be used with/);
  });
});

it('refuses a broker that is down, but waits for one that restarts and repeats nothing', async () => {
  const [topic, connection] = [await newTopic(1), { brokers: broker.plaintext }];
  const warn = vi.fn();
  const producer = await openProducer(connection, topic, warn);
  onTestFinished(() => producer.close());
  let sent = 0;
  const done = new AbortController();
  const sending = (async () => {
    while (!done.signal.aborted) await producer.send([{ value: String(sent++) }]);
    await producer.send([{ value: null }]);
  })();
  await broker.stop();
  await expect(openProducer(connection, topic)).rejects.toThrow(/Cannot reach Kafka.*refused/);
  await broker.start();
  done.abort();
  await sending;
  expect(warn).toHaveBeenCalled();
  expect((await consume(topic)).map(({ value }) => value)).toEqual([
    ...Array.from({ length: sent }, (_, n) => String(n)),
    'null',
  ]);
});
