import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FakeClock } from '#support/clock';
import { openWorkspace, statuses, stepOf } from '#support/workspace';
import { readRun } from './record/run-log.ts';

const MANIFEST = 'pipelines/p/pipeline.yml';
const gold = (name: string) => `pipelines/p/models/gold/${name}.sql`;
const RETRIES = 'retries: { count: 2, delay: 5m }';
const LATE = "from read_csv('late.csv')";
const trigger = { kind: 'schedule', name: 'default', slot: '2026-05-01T00:00:00.000Z', missed: 0 };
const soon = { timeout: 30_000, interval: 10 };
const newClock = () => new FakeClock(trigger.slot);

test('a step is tried again after the delay, and holds no slot meanwhile', async () => {
  const { run, write, lakehouse } = await openWorkspace({
    'tarn.yml': 'version: 1\nlimits: { parallel_steps: 1 }',
    [MANIFEST]: RETRIES,
    [gold('a')]: LATE,
    [gold('b')]: 'select 1 as n',
  });
  const clock = newClock();
  const running = run({ trigger }, { clock });
  await expect.poll(() => lakehouse.lake.table('gold.b').latest(), soon).toBeDefined();
  expect(clock.waits).toEqual([300_000]);
  write({ 'late.csv': 'n\n1\n' });
  clock.advance(300_000);
  const step = stepOf(await running, 'gold.a');
  expect(step).toMatchObject({ status: 'built', attempt: 2, error: undefined });
  expect(step.log.map(({ message }) => message).join('\n')).toMatch(
    /late\.csv[^]*Attempt 1 of 3 failed; trying again in 5m\nStarted attempt 2/,
  );
});

test('only a failure that may pass is retried, and never in a run by hand', async () => {
  const { run } = await openWorkspace({
    [MANIFEST]: 'retries: { count: 2, delay: 0s }',
    [gold('late')]: LATE,
    [gold('syntax')]: 'select from where',
    [gold('tested')]: 'select 1 as n',
    'pipelines/p/tests/none.sql': "from {{ ref('tested') }}",
  });
  const attempts = async (request) =>
    (await run(request)).steps.map(({ status, attempt }) => `${status} ${attempt}`);
  expect(await attempts({ trigger })).toEqual(['failed 3', 'failed 1', 'failed 1']);
  expect(await attempts({})).toEqual(['failed 1', 'failed 1', 'failed 1']);
});

test('a cancel ends the wait for a retry', async () => {
  const { run } = await openWorkspace({ [MANIFEST]: RETRIES, [gold('a')]: LATE });
  const [clock, controller] = [newClock(), new AbortController()];
  const running = run({ trigger }, { clock, signal: controller.signal });
  await expect.poll(() => clock.waits, soon).toHaveLength(1);
  controller.abort();
  expect((await running).status).toBe('cancelled');
});

test('a step that passes its time limit fails, and its readers are skipped', async () => {
  const { run } = await openWorkspace({
    [MANIFEST]: 'step_timeout: 1h',
    [gold('a')]: 'select max(hash(i)) as n from range(1000000000000) as t(i)',
    [gold('b')]: "from {{ ref('a') }}",
  });
  const clock = newClock();
  const running = run({}, { clock });
  await expect.poll(() => clock.waits, soon).toEqual([3_600_000]);
  clock.advance(3_600_000);
  const ended = await running;
  expect(statuses(ended)).toEqual({ 'gold.a': 'failed', 'gold.b': 'skipped' });
  expect(stepOf(ended, 'gold.a').error).toMatchObject({
    code: 'timeout',
    message: expect.stringContaining('1h'),
  });
});

test('a failure is posted to the webhook, whose own faults are warnings without its URL', async () => {
  const posts = [];
  const answers = [200, 500];
  const server = createServer((request, response) => {
    void json(request).then((body) => {
      const status = answers[posts.push(body) - 1];
      if (status) response.writeHead(status).end();
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.close().closeAllConnections();
    vi.unstubAllEnvs();
  });
  const { root, run, write } = await openWorkspace({
    [MANIFEST]: `on_failure: { webhook: "{{ env_var('TARN_TEST_HOOK') }}" }`,
    [gold('a')]: "select error('private row') as n",
  });
  const warningOf = async (running) => (await readRun(root, (await running).id)).warnings?.[0].message;
  const undelivered = (reason) => `The failure webhook was not delivered: ${reason}.`;
  expect(await warningOf(run())).toBe(undelivered('TARN_TEST_HOOK is not set'));
  vi.stubEnv('TARN_TEST_HOOK', 'http://[s3cret');
  expect(await warningOf(run())).toBe(undelivered('the request failed'));

  vi.stubEnv('TARN_TEST_HOOK', `http://127.0.0.1:${server.address().port}/s3cret`);
  expect(await warningOf(run())).toBeUndefined();
  expect(posts).toMatchObject([{ pipeline: 'p', status: 'failed', failed_steps: [{ name: 'gold.a' }] }]);
  expect(JSON.stringify(posts)).not.toContain('private row');
  expect(await warningOf(run())).toBe(undelivered('the server answered 500'));

  const clock = newClock();
  const stalled = run({}, { clock });
  await expect.poll(() => posts, soon).toHaveLength(3);
  clock.advance(10_000);
  expect(await warningOf(stalled)).toBe(undelivered('no answer in 10 s'));

  write({ [gold('a')]: 'select 1 as n' });
  await run();
  expect(posts).toHaveLength(3);
});
