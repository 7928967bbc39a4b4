import { cpSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FakeClock } from '#support/clock';
import { tempDirectory } from '#support/fixtures';
import { openWorkspace, statuses } from '#support/workspace';
import type { Problem } from '../../errors.ts';
import { listRuns } from '../../run/record/run-log.ts';
import { runPipelines } from '../../run/run.ts';
import { listFileTriggers } from './list-file-triggers.ts';
import { Scheduler } from '../scheduler.ts';
import { switchSchedules } from '../schedules.ts';
import { Switches } from '../switches.ts';

const MANIFEST = `on_file: true
sources:
  a: { files: { match: [{ name: 'a*' }] } }
  b: { files: { match: [{ name: 'b*' }] } }
`;
const ROW = 'n,m\n1,2\n';

async function watched(files = {}) {
  const workspace = await openWorkspace({
    'pipelines/p/pipeline.yml': MANIFEST,
    'pipelines/p/models/gold/a_count.sql': "select count(*) as n from {{ source('bronze', 'a') }}",
    'pipelines/p/models/gold/b_count.sql': "select count(*) as n from {{ source('bronze', 'b') }}",
    ...files,
  });
  const { root, lakehouse } = workspace;
  const clock = new FakeClock('2026-01-01T00:00Z');
  const config = tempDirectory();
  const switches = new Switches(root, config);
  const warnings: Problem[] = [];
  const run = (request, signal) => runPipelines(lakehouse, request, { signal, clock, unattended: true });
  const open = (execute = run) =>
    new Scheduler({ lakehouse, switches, clock, execute, warn: (problem) => warnings.push(problem) });
  const first = open();
  return {
    ...workspace,
    config,
    switches,
    warnings,
    open,
    turn: (on: boolean) => switchSchedules(root, switches, { pipeline: 'p', on }, clock.now()),
    drop: (name: string, text = ROW) => workspace.write({ [`inbox/p/${name}`]: text }),
    runs: async () => (await listRuns(root)).toReversed(),
    pass: async (seconds: number, schedulers = [first]) => {
      for (let second = 0; second < seconds; second++) {
        clock.advance(1000);
        await Promise.all(schedulers.map((scheduler) => scheduler.tick()));
        await Promise.all(schedulers.map((scheduler) => scheduler.settled()));
      }
    },
  };
}

test('a burst is one run of what it feeds, with two schedulers open', async () => {
  const { turn, drop, pass, open, runs, rows } = await watched();
  const both = [open(), open()];
  await turn(true);
  for (const name of ['a1.csv', 'deep/er/a2.csv', 'a3.csv', '~$b.xlsx', 'b.csv.crdownload']) {
    drop(name);
    await pass(1, both);
  }
  await pass(6, both);
  const all = await runs();
  expect(all).toMatchObject([{ trigger: { kind: 'file', files: ['a1.csv', 'a3.csv', 'deep/er/a2.csv'] } }]);
  expect(statuses(all[0])).toEqual({ 'bronze.a': 'built', 'gold.a_count': 'built' });
  expect(await rows('from gold.a_count')).toEqual([{ n: 3 }]);
});

test('a file that keeps growing delays the others for a while, and is left out until it stops', async () => {
  const { turn, drop, pass, runs, rows } = await watched();
  await turn(true);
  drop('a1.csv');
  for (let second = 0; second < 20; second++) {
    drop('a2.csv', ROW + '3,4\n'.repeat(second));
    await pass(1);
  }
  expect(await rows('from gold.a_count')).toEqual([{ n: 1 }]);
  await pass(3);
  expect((await runs()).map(({ trigger }) => trigger.files)).toEqual([['a1.csv'], ['a2.csv']]);
  expect(await rows('from gold.a_count')).toEqual([{ n: 21 }]);
});

test('a file that cannot load, a run that fails and an unrouted file each get one turn', async () => {
  const broken = { 'pipelines/p/models/gold/b_count.sql': "select nope from {{ source('bronze', 'b') }}" };
  const { turn, drop, pass, open, runs, warnings } = await watched(broken);
  await turn(true);
  for (const [name, text] of [['a.parquet', 'PAR1\0\0'], ['b.csv'], ['stray.csv']]) {
    drop(name, text);
    await pass(6);
  }
  await pass(6, [open()]);
  expect((await runs()).map(({ status }) => status)).toEqual(['success', 'failed']);
  expect(warnings).toMatchObject([{ file: 'inbox/p/stray.csv' }]);
});

test('it catches up on what landed while closed, but not on what a run by hand loaded', async () => {
  const { turn, drop, pass, run, runs } = await watched();
  await turn(true);
  drop('a.csv');
  await run();
  drop('b.csv');
  await pass(4);
  expect((await runs()).map(({ trigger }) => trigger?.files)).toEqual([undefined, ['b.csv']]);
});

test('a run that a quit cuts off after its load is finished on the next start', async () => {
  const { turn, drop, pass, open, run, rows } = await watched();
  await turn(true);
  drop('a.csv');
  const quitting = open(async () => {
    await run({ select: ['bronze.a'] });
    void quitting.stop();
  });
  await pass(3, [quitting]);
  await pass(3);
  expect(await rows('from gold.a_count')).toEqual([{ n: 1 }]);
});

test("someone else's workspace waits, until it is run by hand; a pause outlasts such a run", async () => {
  const { root, lakehouse, switches, turn, drop, pass, runs } = await watched();
  drop('a.csv');
  drop('stray.csv');
  for (const name of ['a.csv', 'stray.csv']) utimesSync(join(root, 'inbox/p', name), 1e9, 1e9);
  await pass(4);
  expect(await runs()).toEqual([]);
  expect(await listFileTriggers(lakehouse, switches)).toMatchObject([
    { on: false, waiting: { files: ['a.csv'] }, unrouted: { count: 1 } },
  ]);
  await switches.noteRunByHand(['p']);
  expect(await switches.read('p', 'on_file')).toBeDefined();
  await turn(false);
  await switches.noteRunByHand(['p']);
  expect(await switches.read('p', 'on_file')).toBeUndefined();
});

test('it is on where the user made the workspace, though not for its samples, nor in a copy', async () => {
  const { root, config, switches, drop, pass, runs } = await watched({ 'inbox/p/sample/a.csv': ROW });
  await switches.noteMade(Date.now() + 1);
  drop('b.csv');
  await pass(4);
  expect(await runs()).toMatchObject([{ trigger: { files: ['b.csv'] } }]);
  const copy = tempDirectory();
  cpSync(root, copy, { recursive: true });
  expect(await new Switches(copy, config).read('p', 'on_file')).toBeUndefined();
});
