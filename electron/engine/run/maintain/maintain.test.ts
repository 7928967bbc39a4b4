import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FakeClock } from '#support/clock';
import { tempDirectory } from '#support/fixtures';
import { openFolder, openWorkspace } from '#support/workspace';
import { Scheduler } from '../../schedule/scheduler.ts';
import { switchSchedules } from '../../schedule/schedules.ts';
import { Switches } from '../../schedule/switches.ts';
import { maintain } from './maintain.ts';
import { lockPipelines } from '../pipeline-lock.ts';

const DAY = 86_400_000;
const MANIFEST = 'pipelines/p/pipeline.yml';
const MODEL = 'pipelines/p/models/silver/seen.sql';
const SEEN = `{{ config(materialized='incremental', incremental_strategy='append') }}
  select id, _change_type as kind from {{ changes(source('bronze', 'events')) }}`;
const ID = '01234567-89ab-cdef-0123-456789abcdef';

/** A source of which each load is one row, on a clock that the lake's commits also go by. */
async function openEvents(manifest = 'retention: { bronze: 90d }') {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const workspace = await openWorkspace({ [MANIFEST]: `sources: { events: }\n${manifest}`, [MODEL]: SEEN });
  return {
    ...workspace,
    pass: (days) => vi.setSystemTime(Date.now() + days * DAY),
    load: async (id, select?) => {
      workspace.write({ [`inbox/p/${id}.csv`]: `id\n${id}\n` });
      expect((await workspace.run({ select })).status).toBe('success');
    },
    ids: async (table) => (await workspace.rows(`select id from ${table} order by id`)).map(({ id }) => id),
    bronze: async (request = {}) =>
      (await maintain(workspace.lakehouse, request)).tables.find(({ table }) => table === 'bronze.events'),
  };
}

test('expiry is opt-in, spares unread rows, stays out of changes(), and guards a rebuild', async () => {
  const { load, pass, ids, bronze, rows, run, write } = await openEvents();
  await load(1);
  pass(1);
  await load(2, ['bronze']);
  pass(100);
  await load(3, ['bronze']);

  expect(await bronze({ expire: true, dryRun: true })).toMatchObject({
    expiry: { rows: 1, deleted: false },
    compaction: { from: 3, to: 1 },
  });
  await bronze();
  expect(await ids('bronze.events')).toEqual([1, 2, 3]);
  expect(await bronze({ expire: true, keepVersions: 0 })).toMatchObject({
    expiry: { rows: 1, deleted: true },
    notes: ['Rows are held until silver.seen has read them.'],
    errors: [],
  });
  await load(4);
  expect(await ids('bronze.events')).toEqual([2, 3, 4]);
  expect(await rows('from silver.seen order by id')).toEqual(
    [1, 2, 3, 4].map((id) => ({ id, kind: 'insert' })),
  );

  await expect(run({ fullRefresh: true })).rejects.toThrow(
    'Rebuilding silver.seen (full refresh) would lose history',
  );
  write({ [MODEL]: `${SEEN} where id > 0` });
  await expect(run()).rejects.toThrow('rows have expired from bronze.events');
  expect(await ids('silver.seen')).toEqual([1, 2, 3, 4]);
  await run({ allowHistoryLoss: true });
  expect(await ids('silver.seen')).toEqual([2, 3, 4]);
  expect((await run({ fullRefresh: true })).status).toBe('success');
});

test('a plain table holds its input unless it may shrink, and a misspelt exception expires nothing', async () => {
  const { load, pass, ids, bronze, write, run } = await openEvents();
  const retain = (more) => write({ [MANIFEST]: `sources: { events: }\nretention: { bronze: 90d, ${more} }` });
  write({ [MODEL]: "select id from {{ source('bronze', 'events') }}" });
  await load(1);
  pass(91);
  expect((await bronze({ expire: true }))?.notes).toEqual([
    expect.stringContaining('silver.seen is computed afresh'),
  ]);
  retain('may_shrink: [silver.seen], tables: { bronze.event: forever }');
  expect((await bronze({ expire: true }))?.errors).toMatchObject([
    { hint: expect.stringContaining('bronze.events') },
  ]);
  expect(await ids('bronze.events')).toEqual([1]);
  retain('may_shrink: [silver.seen]');
  await bronze({ expire: true });
  await run();
  expect(await ids('silver.seen')).toEqual([]);
});

test('vacuum and log clean-up keep the window, a write under way, the marks and unknown files', async () => {
  const { root, lakehouse, write } = await openWorkspace({ [MANIFEST]: '' });
  const table = lakehouse.lake.table('gold.t');
  const stage = (id) =>
    lakehouse.database.withSession(async (session) =>
      table.stage(session, await table.latest(), {
        select: `select ${id} as id`,
        mode: { kind: 'overwrite' },
      }),
    );
  for (let id = 0; id < 12; id++) await (await stage(id)).commit({ marks: new Map([[`file:${id}`, id]]) });
  const leftovers = [`lake/gold/t/tarn-${ID}.parquet`, `lake/gold/t/_staging-${ID}/a`, '.tarn/tmp/load-1/a'];
  const unknown = [
    'lake/gold/t/notes.txt',
    'lake/gold/t/mine.parquet',
    'lake/gold/t/metadata/v1-manifest.avro',
  ];
  write(Object.fromEntries([...leftovers, ...unknown].map((path) => [path, 'x'])));
  const standing = () => [...leftovers, ...unknown].filter((path) => existsSync(join(root, path)));
  const clock = new FakeClock(new Date(Date.now() + 1000).toISOString());

  expect(await maintain(lakehouse, {}, { clock })).toEqual({ tables: [] });
  const running = await stage(12);
  const { tables } = await maintain(lakehouse, { keepVersions: 0 }, { clock });
  expect(tables).toMatchObject([{ vacuum: { files: 11 }, log: { files: 10 }, leftovers: undefined }]);
  await running.commit({});

  clock.advance(6 * DAY);
  await maintain(lakehouse, {}, { clock });
  expect(standing()).toEqual(unknown);
  const fresh = await openFolder(root);
  expect(await fresh.rows('from gold.t at (version => 11)')).toEqual([{ id: 11 }]);
  clock.advance(2 * DAY);
  await maintain(lakehouse, {}, { clock });
  expect(readdirSync(join(root, 'lake/gold/t')).filter((name) => name.startsWith('tarn-'))).toHaveLength(1);
  expect(await fresh.rows('from gold.t')).toEqual([{ id: 12 }]);
  expect((await fresh.lakehouse.lake.table('gold.t').latest())?.marks.size).toBe(12);
  await expect(fresh.rows('from gold.t at (version => 11)')).rejects.toThrow('can no longer be read');
  await expect(table.at({ version: 3 })).rejects.toMatchObject({
    problem: { hint: expect.stringContaining('cleaned up') },
  });
});

test('a schedule maintains once switched on, and deletes rows only if it says so; a busy table is left alone', async () => {
  const manifest = (more) =>
    `retention: { bronze: 90d }\nschedule: { cron: '0 3 * * *', maintain: true${more} }`;
  const { root, lakehouse, load, pass, ids, write, bronze } = await openEvents(manifest(''));
  await load(1);
  await load(2);
  const unlock = await lockPipelines(root, ['p'], 'a run');
  expect((await bronze())?.notes).toEqual([expect.stringContaining('in use')]);
  await unlock();

  const switches = new Switches(root, tempDirectory());
  const [execute, warn] = [vi.fn(), vi.fn()];
  const scheduler = new Scheduler({ lakehouse, switches, execute, warn });
  const filesAfter = async (days) => {
    pass(days);
    await scheduler.tick();
    await scheduler.settled();
    return (await lakehouse.lake.table('bronze.events').latest())?.files.length;
  };
  expect(await filesAfter(100)).toBe(2);
  await switchSchedules(root, switches, { pipeline: 'p', on: true }, Date.now());
  expect(await filesAfter(1)).toBe(1);
  write({ [MANIFEST]: `sources: { events: }\n${manifest(', expire: true')}` });
  expect(await filesAfter(1)).toBe(0);
  expect(await ids('silver.seen')).toEqual([1, 2]);
  expect([...execute.mock.calls, ...warn.mock.calls]).toEqual([]);
});
