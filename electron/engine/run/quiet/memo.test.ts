import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { openWorkspace, statuses } from '#support/workspace';
import { lockPipelines } from '../pipeline-lock.ts';
import { prepareRun } from '../prepare.ts';
import { readRun } from '../record/run-log.ts';
import { lifetimeOf } from './lifetime.ts';
import { QuietMemo } from './memo.ts';

const FILES = {
  'program.js': 'version 1',
  'inbox/shop/a.csv': 'id\n1\n',
  'pipelines/shop/pipeline.yml': 'params:\n  least: 0\nsources:\n  orders: {}\n',
  'pipelines/shop/models/gold/ids.sql':
    "select id from {{ source('bronze', 'orders') }} where id > {{ var('least') }}",
  'pipelines/shop/tests/positive.sql': "select * from {{ ref('ids') }} where id < 0",
};

const HOUR = 3_600_000;

// The clock is put forward, so that no file counts as just written.
beforeEach(() => {
  vi.spyOn(Date, 'now').mockImplementation(() => new Date().getTime() + 5000);
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

async function built(files = {}) {
  const workspace = await openWorkspace({ ...FILES, ...files });
  const memoFor = (request = {}) =>
    new QuietMemo(workspace.root, request, join(workspace.root, 'program.js'));
  await workspace.run();
  return {
    ...workspace,
    memoFor,
    careful: (onEvent?) => workspace.run({}, { memo: memoFor(), onEvent }),
    repeat: (request = {}) => memoFor(request).repeat(() => undefined),
  };
}

const timeless = (run) =>
  JSON.parse(JSON.stringify(run, (key, value) => (/^(id|ms|time|startedAt)$/.test(key) ? undefined : value)));

describe('a run with nothing to do', () => {
  it('is repeated with the same record and events, under a new id', async () => {
    const { root, careful, repeat, memoFor } = await built();
    expect(await repeat()).toBeUndefined();
    const first = await careful();
    const events = [];
    const again = await memoFor().repeat((event) => events.push(event.step?.name ?? event.type));
    expect(again.id).not.toBe(first.id);
    expect(timeless(await readRun(root, again.id))).toEqual(timeless(first));
    expect(events).toEqual(['run-started', 'bronze.orders', 'gold.ids', 'run-finished']);
  });

  it('is not repeated after any change, and loses nothing with .tarn', async () => {
    const { root, write, run, rows, careful, repeat } = await built();
    const inboxFile = join(root, 'inbox/shop/a.csv');
    const memoFile = () => join(root, '.tarn/quiet', readdirSync(join(root, '.tarn/quiet'))[0]);
    const changes = {
      'a new inbox file': () => write({ 'inbox/shop/deep/b.csv': 'id\n2\n' }),
      'an edit that keeps the size and the time': () => {
        const { atime, mtime } = statSync(inboxFile);
        writeFileSync(inboxFile, 'id\n3\n');
        utimesSync(inboxFile, atime, mtime);
      },
      'a new model': () => write({ 'pipelines/shop/models/gold/one.sql': 'select 1 as one' }),
      'a removed model': () => rmSync(join(root, 'pipelines/shop/models/gold/one.sql')),
      settings: () => write({ 'tarn.yml': 'version: 1\niceberg: false\n' }),
      'a variable or secret': () => vi.stubEnv('SHOP_API_KEY', 'a-new-secret'),
      'another writer': () => run({ params: { least: 1 } }),
      'a deleted table': () => rmSync(join(root, 'lake/gold/ids'), { recursive: true }),
      'another Tarn': () => write({ 'program.js': 'version 22' }),
      'a damaged memo': () =>
        writeFileSync(memoFile(), readFileSync(memoFile(), 'utf8').replace('ids', 'idz')),
      'no .tarn': () => rmSync(join(root, '.tarn'), { recursive: true }),
    };
    for (const [name, change] of Object.entries(changes)) {
      await careful();
      expect(await repeat(), `before ${name}`).toBeDefined();
      await change();
      expect(await repeat(), name).toBeUndefined();
      await run();
    }
    expect(await rows('select id from gold.ids order by id')).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
  });

  it('answers no other request, and none while the pipeline is running', async () => {
    const { root, careful, repeat } = await built();
    await careful();
    for (const request of [
      { params: { least: 1 } },
      { date: '2025-01-01' },
      { fullRefresh: true },
      { select: ['ids'] },
    ])
      expect(await repeat(request)).toBeUndefined();
    const unlock = await lockPipelines(root, ['shop'], 'another');
    expect(await repeat()).toBeUndefined();
    await unlock();
    expect(await repeat()).toBeDefined();
  });

  it('is not remembered if a file lands during it, or has only just been written', async () => {
    const { root, write, careful, repeat, run } = await built();
    const missed = await careful(({ step }) => {
      if (step?.name === 'gold.ids' && step.status === 'running') write({ 'inbox/shop/b.csv': 'id\n2\n' });
    });
    expect(statuses(missed)['bronze.orders']).toBe('unchanged');
    expect(await repeat()).toBeUndefined();

    await run();
    write({ 'program.js': 'version 2' });
    vi.useFakeTimers({ toFake: ['Date'], now: statSync(join(root, 'program.js')).mtime });
    await careful();
    expect(await repeat()).toBeUndefined();
  });

  it('stands only until midnight if a test reads the date', async () => {
    const { careful, repeat } = await built({
      'pipelines/shop/tests/dated.sql':
        "select * from {{ ref('ids') }} where current_date < date '2000-01-01'",
    });
    await careful();
    expect(await repeat()).toBeDefined();
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 24 * HOUR });
    expect(await repeat()).toBeUndefined();
  });

  it.each([
    [
      'a test reads the time',
      { 'pipelines/shop/tests/t.sql': "from {{ ref('ids') }} where year(now()) < 2000" },
    ],
    ['a test reads files', { 'pipelines/shop/tests/t.sql': "from {{ ref('ids') }}, glob('*.none')" }],
    ['a test warns', { 'pipelines/shop/tests/t.sql': "{{ config(severity='warn') }} from {{ ref('ids') }}" }],
    [
      'a view reads the time',
      { 'pipelines/shop/models/gold/v.sql': "{{ config(materialized='view') }} select now() as t" },
    ],
    ['a file cannot be loaded', { 'inbox/shop/cut.json': '[{"id": ' }],
    ['there is a dbt project', { 'pipelines/d/dbt_project.yml': 'name: d\n' }],
  ])('is not remembered if %s', async (_, files) => {
    const { careful, repeat } = await built(files);
    expect(new Set(Object.values(statuses(await careful())))).toEqual(new Set(['unchanged']));
    expect(await repeat()).toBeUndefined();
  });

  it('is not remembered if anything is remote', async () => {
    const { lakehouse, run, memoFor, repeat } = await built();
    const quiet = await run();
    const prepared = await prepareRun(lakehouse, {});
    const [source, model] = prepared.steps;
    const lifetimeWith = (change) =>
      lifetimeOf(quiet, { ...prepared, steps: [{ ...source, ...change }, model] }, lakehouse);
    expect(await lifetimeWith({})).toBe('unlimited');
    for (const change of [
      { http: { isOn: true } },
      { kafka: { isOn: true } },
      { inbox: 's3://b/in' },
      { engine: 'spark' },
      { inputs: ['external.t'] },
    ])
      expect(await lifetimeWith(change)).toBe('none');

    for (const storage of [{ location: 's3://b/lake' }, { layers: { gold: 's3://b/gold' } }]) {
      const memo = memoFor();
      memo.watchLake({ ...lakehouse.target, storage });
      await memo.keep(quiet, 'unlimited');
      expect(await repeat()).toBeUndefined();
    }
  });
});
