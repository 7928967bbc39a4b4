import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FakeClock } from '#support/clock';
import { tempDirectory } from '#support/fixtures';
import { openWorkspace } from '#support/workspace';
import type { Problem } from '../errors.ts';
import { lockPipelines } from '../run/pipeline-lock.ts';
import { listRuns } from '../run/record/run-log.ts';
import { runPipelines } from '../run/run.ts';
import { Scheduler } from './scheduler.ts';
import { listSchedules, switchSchedules } from './schedules.ts';
import { Switches } from './switches.ts';

const MANIFEST = 'pipelines/p/pipeline.yml';
const MODEL = 'pipelines/p/models/gold/a.sql';

async function scheduled(manifest: string, start: string, model = 'select 1 as n') {
  const workspace = await openWorkspace({ [MANIFEST]: manifest, [MODEL]: model });
  const { root, lakehouse } = workspace;
  const clock = new FakeClock(start);
  const config = tempDirectory();
  const switches = new Switches(root, config);
  const warnings: Problem[] = [];
  const open = () =>
    new Scheduler({
      lakehouse,
      switches,
      clock,
      execute: (request, signal) => runPipelines(lakehouse, request, { signal, clock, unattended: true }),
      warn: (problem) => warnings.push(problem),
    });
  const first = open();
  const turn = (on: boolean) => switchSchedules(root, switches, { pipeline: 'p', on }, clock.now());
  await turn(true);
  const runs = async () => (await listRuns(root)).toReversed();
  return {
    ...workspace,
    clock,
    config,
    warnings,
    open,
    turn,
    runs,
    triggers: async () => (await runs()).map(({ trigger }) => trigger),
    at: async (time: string, schedulers = [first]) => {
      clock.set(time);
      await Promise.all(schedulers.map((scheduler) => scheduler.tick()));
      await Promise.all(schedulers.map((scheduler) => scheduler.settled()));
    },
  };
}

const slot = (time: string, missed = 0, name = 'default') => ({
  kind: 'schedule',
  name,
  slot: new Date(time).toISOString(),
  missed,
});

test.each([
  ['2026-03-29', '2026-03-28T23:00Z', '2026-03-29T01:30Z'],
  ['2026-10-25', '2026-10-24T22:00Z', '2026-10-25T00:30Z'],
])('02:30 in Berlin runs once on %s, when the clocks change', async (date, midnight, expected) => {
  const { at, runs } = await scheduled("schedule: { cron: '30 2 * * *', timezone: Europe/Berlin }", midnight);
  for (let half = 0; half < 46; half++)
    await at(new Date(Date.parse(midnight) + half * 1_800_000).toISOString());
  expect(await runs()).toMatchObject([{ status: 'success', date, trigger: slot(expected) }]);
});

test('an hourly job asleep from 22:10 to 07:20 runs once, noting nine missed, and then at 08:00', async () => {
  const { at, triggers } = await scheduled("schedule: '0 * * * *'", '2026-05-01T22:05Z');
  for (const time of ['01T22:10', '02T07:20', '02T07:21', '02T07:59', '02T08:00'])
    await at(`2026-05-${time}Z`);
  expect(await triggers()).toEqual([slot('2026-05-02T07:00Z', 9), slot('2026-05-02T08:00Z')]);
});

test('after Tarn was closed, skip drops what was missed and run_all makes up each slot', async () => {
  const manifest = `schedules:
    drop: { cron: '0 6 * * *', missed: skip }
    all: { cron: '0 6 * * *', missed: run_all }`;
  const { at, open, runs, warnings } = await scheduled(manifest, '2026-05-01T12:00Z');
  const reopened = open();
  for (let tick = 0; tick < 3; tick++) await at('2026-05-03T12:00Z', [reopened]);
  expect((await runs()).map(({ trigger, date }) => [trigger, date])).toEqual([
    [slot('2026-05-02T06:00Z', 0, 'all'), '2026-05-02'],
    [slot('2026-05-03T06:00Z', 0, 'all'), '2026-05-03'],
  ]);
  expect(warnings).toEqual([{ message: 'The schedule drop of p skipped 2 missed runs.' }]);
});

test("a run has its schedule's params, and its slot's date in the schedule's zone", async () => {
  const manifest =
    "params: { n: 1 }\nschedule: { cron: '0 6 * * *', timezone: Asia/Tokyo, params: { n: 7 } }";
  const model = "select {{ var('n') }} as n, '{{ run_date }}' as day, {{ is_scheduled() }} as scheduled";
  const { at, rows, run } = await scheduled(manifest, '2026-05-01T20:00Z', model);
  await at('2026-05-01T21:00Z');
  expect(await rows('from gold.a')).toEqual([{ n: 7, day: '2026-05-02', scheduled: true }]);
  await run({ date: '2026-05-02' });
  expect(await rows('from gold.a')).toEqual([{ n: 1, day: '2026-05-02', scheduled: false }]);
});

test('two schedulers fire each slot once, in the order of the file', async () => {
  const { at, open, triggers } = await scheduled(
    "schedules: { z: '0 * * * *', a: '0 * * * *' }",
    '2026-05-01T09:30Z',
  );
  const both = [open(), open()];
  const hours = ['2026-05-01T10:00Z', '2026-05-01T11:00Z'];
  for (const time of hours) {
    await at(time, both);
    await at(time, both.slice(1));
  }
  expect(await triggers()).toEqual(hours.flatMap((time) => [slot(time, 0, 'z'), slot(time, 0, 'a')]));
});

test('while a pipeline runs, queries work, a run by hand names the holder and a due run waits', async () => {
  const { at, root, run, rows, triggers } = await scheduled(
    "schedule: { cron: '0 * * * *', missed: skip }",
    '2026-05-01T09:30Z',
  );
  const unlock = await lockPipelines(root, ['p'], 'the-holder');
  for (const minute of [0, 1, 2, 3]) await at(`2026-05-01T10:0${minute}Z`);
  await expect(run()).rejects.toThrow(/already running: the-holder/);
  expect(await rows('select 1 as n')).toEqual([{ n: 1 }]);
  expect(await triggers()).toEqual([]);
  const waiting = run({}, { unattended: true });
  await unlock();
  expect((await waiting).status).toBe('success');
  await at('2026-05-01T10:04Z');
  expect(await triggers()).toEqual([undefined, slot('2026-05-01T10:00Z')]);
});

test('nothing is owed for a pause, or for the past of a changed cron', async () => {
  const { at, turn, write, triggers } = await scheduled("schedule: '0 * * * *'", '2026-05-01T09:30Z');
  await turn(false);
  await at('2026-05-01T12:10Z');
  await turn(true);
  await at('2026-05-01T12:11Z');
  write({ [MANIFEST]: "schedule: '20 * * * *'" });
  await at('2026-05-01T12:30Z');
  await at('2026-05-01T13:20Z');
  expect(await triggers()).toEqual([slot('2026-05-01T13:20Z')]);
});

test('a copy, another user and another workspace at the same path all find it off', async () => {
  const { root, config, write } = await scheduled("schedule: '0 * * * *'", '2026-05-01T09:30Z');
  const isOn = async (at: string, settings: string) =>
    (await listSchedules(at, new Switches(at, settings), 0)).schedules[0]?.on;
  const copy = tempDirectory();
  cpSync(root, copy, { recursive: true });
  expect([await isOn(root, config), await isOn(copy, config), await isOn(root, tempDirectory())]).toEqual([
    true,
    false,
    false,
  ]);
  rmSync(join(root, '.tarn'), { recursive: true });
  write({ '.tarn/id': 'another' });
  expect(await isOn(root, config)).toBe(false);
});

test('a run that cannot start is recorded, and a wrong pipeline.yml is reported once, at its line', async () => {
  const { at, runs, write, warnings } = await scheduled(
    "schedule: '0 * * * *'",
    '2026-05-01T09:30Z',
    "from {{ ref('gone') }}",
  );
  await at('2026-05-01T10:00Z');
  expect(await runs()).toMatchObject([{ status: 'failed', steps: [], error: { file: MODEL } }]);
  write({ [MANIFEST]: "schedule:\n  cron: '0 * * * *'\n  timezone: Berlin" });
  await at('2026-05-01T11:00Z');
  await at('2026-05-01T12:00Z');
  expect(warnings).toMatchObject([
    { file: MANIFEST, line: 3, message: expect.stringContaining('not a time zone') },
  ]);
});
