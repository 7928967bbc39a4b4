import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { json, reply, startReplayServer } from '#support/replay-server';
import { openStream } from '#support/stream';
import { liveClaims } from '../../run/pipeline-lock.ts';
import { listRuns, readRun } from '../../run/record/run-log.ts';
import { clearSample, sampledPipelines } from '../../run/sample/sample.ts';
import { latestMessages } from '../../run/source/stream-messages.ts';
import { stopGeneratedStreams } from './streams.ts';

const MANIFEST = 'pipelines/p/pipeline.yml';
const TOTAL = {
  'pipelines/p/models/gold/total.sql': "select count(*) as n from {{ source('bronze', 'events') }}",
};

/** There is one start in each second. Each has an event at once, and another 20 s later. */
const GENERATED = {
  ...TOTAL,
  [MANIFEST]:
    'sources:\n  events:\n    stream: { interval: 1m, generator: visits, generator_interval: 10s }\n',
  'pipelines/p/generators/visits.sql': `
    select starts_at + to_seconds(20 * step) as _arrives_at, number as id, step
    from {{ starts }}, range(2) as steps (step)`,
};

const STEPS =
  'select step, count(*) as n, count(distinct id) as ids from bronze.events group by 1 order by 1';
const steps = (...counts: number[]) => counts.map((n, step) => ({ step, n, ids: n }));

test('a generator streams by the clock, once, through restarts and rival processes', async () => {
  const { root, turn, after, host, rows, status, write, warnings } = await openStream(GENERATED);
  await after(10);
  expect(await status()).toMatchObject({ state: 'stopped', feed: { kind: 'generator' }, batches: [] });

  write({ 'inbox/p/half-written.jsonl': '{"id": 1, "step": 7}\n' });
  await turn(true);
  await after(0);
  await after(9);
  // It begins five minutes back.
  expect(await rows('from gold.total')).toEqual([{ n: 300 + 280 }]);
  await after(1, [host(), host()]);
  await after(10, [host()]);
  expect(await rows(STEPS)).toEqual(steps(320, 300));
  expect(await rows('from gold.total')).toEqual([{ n: 620 }]);

  const { state, rate, batches } = await status();
  expect([state, rate, batches.map(({ loaded }) => loaded)]).toEqual(['running', 2, [20, 20, 580]]);
  expect((await readRun(root, batches[0].runId)).trigger).toMatchObject({ kind: 'stream' });
  expect([await listRuns(root), warnings]).toEqual([[], []]);

  // Those that were started come to their end, and the day between is not made up.
  await after(86_400, [host()]);
  expect(await rows(STEPS)).toEqual(steps(320 + 300, 320 + 280));
  await turn(false);
  await after(60);
  expect(await rows('from gold.total')).toEqual([{ n: 1220 }]);
});

test('streamed rows are synthetic, and clearing them stops the stream', async () => {
  const { root, lakehouse, switches, turn, after, rows, status, run, write } = await openStream(GENERATED);
  write({ 'inbox/p/real.jsonl': '{"id": 1, "step": 0}\n' });
  await run();
  expect(await sampledPipelines(root)).toEqual([]);
  await turn(true);
  await after(0);
  expect(await sampledPipelines(root)).toEqual(['p']);
  const [newest] = await latestMessages(lakehouse, 'bronze.events', 3);
  const { id, step } = JSON.parse(newest.text);
  expect([newest.origin, id + 20 * step]).toEqual([
    'sample/stream/visits',
    Date.parse('2026-03-02T11:59:59Z') / 1000,
  ]);

  await stopGeneratedStreams(lakehouse, switches);
  await clearSample(lakehouse);
  expect([await sampledPipelines(root), (await status()).state]).toEqual([[], 'stopped']);
  expect(await rows(STEPS)).toEqual(steps(1));
  await turn(true);
  await after(20);
  expect(await rows(STEPS)).toEqual(steps(21));
});

async function polled() {
  const server = await startReplayServer();
  onTestFinished(server.close);
  const stream = await openStream({
    ...GENERATED,
    [MANIFEST]: `
on_failure: { webhook: '${server.url}/hook' }
sources:
  events:
    stream: { interval: 10s, generator: visits }
    http: { url: '${server.url}/price', enabled: true, retries: { count: 0 } }`,
  });
  server.on('/hook', reply(200));
  await stream.turn(true);
  const asked = (path: string) => server.requests.filter(({ url }) => url.pathname === path).length;
  return { ...stream, server, asked };
}

test('a polled service that goes away is retried with backoff, and reported once', async () => {
  const { root, server, asked, after, rows, status, warnings } = await polled();
  server.on('/price', json({ price: 1 }));
  await after(0);
  await after(10);
  expect([asked('/price'), readdirSync(join(root, '.tarn/runs')).length]).toEqual([2, 1]);

  server.on('/price', reply(503));
  await after(10);
  for (const [index, wait] of [10, 20, 40, 60].entries()) {
    await after(wait - 1);
    expect(await status()).toMatchObject({ state: 'retrying', failures: index + 1, feed: { kind: 'http' } });
    await after(1);
  }
  expect((await status()).lastError.message).toContain('503');
  expect([asked('/hook'), warnings.length, await listRuns(root)]).toEqual([1, 1, []]);

  server.on('/price', json({ price: 2 }));
  await after(60);
  expect(await status()).toMatchObject({ state: 'running', failures: 0 });
  expect(await rows('from gold.total')).toEqual([{ n: 2 }]);
});

test('a run by hand waits for the micro-batch that holds its pipeline', async () => {
  const { root, server, asked, after, run, rows } = await polled();
  let answer;
  server.on('/price', (...exchange) => (answer = () => json({ price: 1 })(...exchange)), json({ price: 2 }));
  const batch = after(0);
  await vi.waitUntil(() => asked('/price') === 1, 10_000);
  const byHand = run({ pipeline: 'p' });
  await vi.waitUntil(async () => (await liveClaims(root, 'p')).length === 2, 10_000);
  answer();
  await batch;
  expect((await byHand).status).toBe('success');
  expect(await rows('from gold.total')).toEqual([{ n: 2 }]);
});

test('a stream with no feed is refused', async () => {
  const { turn, status } = await openStream({ [MANIFEST]: 'sources:\n  events: { stream: true }\n' });
  await expect(turn(true)).rejects.toThrow('has no feed');
  expect(await status()).toMatchObject({ state: 'stopped', interval: '30s' });
});
