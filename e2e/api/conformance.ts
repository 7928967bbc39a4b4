import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { tarnJson } from '#support/cli';
import { tempDirectory } from '#support/fixtures';
import { writeFiles } from '#support/temp';
import type { Transport } from '../../electron/api/contract.ts';
import { ENDLESS_CALL, smallWorkspace } from './workspace.ts';

export function clientOf(transport: Transport) {
  const events = [];
  onTestFinished(transport.subscribe((event) => events.push(event)));
  const reply = (method, input = {}) => transport.call(randomUUID(), method, input);
  return {
    events,
    call: async (method, input = {}) => {
      const { value, error } = await reply(method, input);
      if (error) throw new Error(`${method}: ${error.message}`);
      return value;
    },
    failure: async (method, input = {}) => (await reply(method, input)).error,
    event: (matches) => vi.waitUntil(() => events.find(matches), { timeout: 20_000 }),
  };
}

const isFinish = (event) => event.type === 'run-finished';
const changesTotal = (event) => event.type === 'tables-changed' && event.tables.includes('gold.total');

/** What every transport must do. `connect` gives one to a running Tarn, which the tests may share. */
export function describeTransport(name: string, connect: () => Transport) {
  async function start() {
    const transport = connect();
    const client = clientOf(transport);
    const root = smallWorkspace();
    await client.call('workspace/open', { root });
    onTestFinished(() => client.call('workspace/close'));
    return { ...client, transport, root };
  }

  describe(`the API over ${name}`, () => {
    it('opens and closes a workspace, and remembers it', async () => {
      const { call, failure, event, root } = await start();
      await event(({ type }) => type === 'workspace-changed');
      const named = { root, name: basename(root) };
      expect((await call('app/state')).workspace).toEqual({
        ...named,
        samplePipelines: [],
        target: null,
        targets: [null],
      });

      await call('workspace/close');
      expect(await call('app/state')).toMatchObject({ workspace: null, recent: [named] });
      expect(await failure('tables/list')).toMatchObject({ code: 'usage', message: 'No workspace is open.' });
    });

    it('switches target, stays put if it cannot, and forgets the choice on closing', async () => {
      const { call, failure, event, root } = await start();
      writeFiles(root, { 'tarn.yml': 'targets:\n  prod: { params: { size: 7 } }\n' });
      await call('workspace/switch-target', { name: 'prod' });
      await call('runs/start', { pipeline: 'quick' });
      const { run } = await event(isFinish);
      expect(run).toMatchObject({ target: 'prod', steps: [{ rows: 7 }, { rows: 1 }] });
      expect(existsSync(join(root, 'lakes/prod/gold/total'))).toBe(true);
      expect(existsSync(join(root, 'lake/gold'))).toBe(false);

      expect((await failure('workspace/switch-target', { name: 'prd' })).message).toContain(
        'no target "prd"',
      );
      expect((await call('app/state')).workspace).toMatchObject({ target: 'prod', targets: [null, 'prod'] });
      await call('workspace/close');
      await call('workspace/open', { root });
      expect(await call('tables/list')).toEqual([]);
    });

    it('keeps the workspace when another cannot be opened, and says where the fault is', async () => {
      const { call, failure, root } = await start();
      const broken = tempDirectory({ 'tarn.yml': 'version: 1\nlimits:\n  threads: many\n' });
      expect(await failure('workspace/open', { root: broken })).toMatchObject({
        code: 'invalid',
        file: 'tarn.yml',
        line: 3,
      });
      expect(await failure('workspace/open', { root: tempDirectory() })).toMatchObject({ code: 'not-found' });
      expect((await call('app/state')).workspace.root).toBe(root);
    });

    it('creates a workspace, but not over another', async () => {
      const { call, failure, root } = await start();
      const fresh = join(root, 'fresh');
      await call('workspace/create', { root: fresh, templates: [], sample: false });
      expect(existsSync(join(fresh, 'tarn.yml'))).toBe(true);
      expect((await call('app/state')).workspace.root).toBe(fresh);
      expect(await failure('workspace/create', { root, sample: false })).toMatchObject({ code: 'conflict' });
    });

    it.each([
      ['no/such-method', {}, 'no/such-method'],
      ['constructor', {}, 'constructor'],
      ['runs/list', { limit: 'ten' }, 'limit'],
      ['runs/list', { limt: 10 }, 'limt'],
      ['runs/start', { date: '2023-02-30' }, 'YYYY-MM-DD'],
      ['workspace/open', { root: ' ' }, 'Name a folder'],
      ['preferences/set', { key: 'big', value: 'x'.repeat(70_000) }, 'at most'],
    ])('refuses a wrong call of %s (%#)', async (method, input, mention) => {
      const failure = await clientOf(connect()).failure(method, input);
      expect(failure).toMatchObject({ code: 'usage', message: expect.stringContaining(mention) });
    });

    it('keeps every preference that is set at once', async () => {
      const { call } = clientOf(connect());
      const wanted = { theme: 'dark', 'último 📈': { list: [1, null, '"\n'] }, none: null };
      await Promise.all(
        Object.entries(wanted).map(([key, value]) => call('preferences/set', { key, value })),
      );
      expect(await call('preferences/get')).toEqual(wanted);
    });

    it('lists pipelines, and a broken model at its line', async () => {
      const { call, root } = await start();
      const file = 'pipelines/endless/models/gold/lost.sql';
      writeFiles(root, { [file]: "SELECT *\nFROM {{ ref('nowhere') }}" });
      const { pipelines, problems } = await call('pipelines/list');
      expect(pipelines.find((pipeline) => pipeline.name === 'quick')).toMatchObject({
        description: 'Counts.',
        params: [{ name: 'size', default: 3 }],
        steps: [{ name: 'silver.numbers' }, { name: 'gold.total', inputs: ['silver.numbers'] }],
      });
      expect(problems).toMatchObject([{ file, line: 2 }]);
    });

    it('runs a pipeline, pushing its progress once and in order', async () => {
      const { call, event, events } = await start();
      const { id, status } = await call('runs/start', { pipeline: 'quick', params: { size: 5 } });
      expect(status).toBe('running');
      expect((await event(isFinish)).run).toMatchObject({ id, status: 'success' });
      await event(changesTotal);

      const story = events
        .filter(({ type, step }) => type.startsWith('run-') || step?.status === 'built')
        .map(({ type, step }) => step?.name ?? type);
      expect(story).toEqual(['run-started', 'silver.numbers', 'gold.total', 'run-finished']);
      expect(await call('runs/list')).toMatchObject([{ id }]);
      expect(await call('runs/get', { id })).toMatchObject({ status: 'success' });
      expect(await call('tables/list')).toMatchObject([
        { name: 'gold.total', rows: 1 },
        { name: 'silver.numbers', rows: 5 },
      ]);
    });

    it('cancels a run, and refuses a second one meanwhile', async () => {
      const { call, failure, event } = await start();
      const { id } = await call('runs/start', { pipeline: 'endless' });
      expect(await failure('runs/start', { pipeline: 'endless' })).toMatchObject({ code: 'conflict' });
      await call('runs/cancel', { id });
      expect((await event(isFinish)).run).toMatchObject({ id, status: 'cancelled' });
      expect(await call('tables/list')).toEqual([]);
      expect(await failure('runs/cancel', { id: '../nothing' })).toMatchObject({ code: 'not-found' });
    });

    it('stops its runs and calls before a workspace closes', async () => {
      const { call, failure, root } = await start();
      const pending = failure(...ENDLESS_CALL);
      await call('runs/start', { pipeline: 'endless' });
      await call('workspace/close');
      expect(await pending).toMatchObject({ code: 'cancelled' });
      await call('workspace/open', { root });
      expect(await call('runs/list')).toMatchObject([{ status: 'cancelled' }]);
    });

    it('answers and cancels while many slow calls are pending', async () => {
      const { call, transport } = await start();
      const ids = Array.from({ length: 8 }, (_, index) => `slow-${index}`);
      const replies = ids.map((id) => transport.call(id, ...ENDLESS_CALL));
      expect(await call('runs/list')).toEqual([]);
      for (const id of [...ids.toReversed(), 'unknown']) transport.cancel(id);
      expect((await Promise.all(replies)).map(({ error }) => error?.code)).toEqual(
        ids.map(() => 'cancelled'),
      );
      expect(await call('tables/list')).toEqual([]);
    });

    it("reports another process's run and commits", async () => {
      const { event, root } = await start();
      const { run_id: id } = await tarnJson(root, ['run', 'quick', '--json']);
      expect((await event(({ type }) => type === 'run-started')).run.id).toBe(id);
      expect((await event(isFinish)).run).toMatchObject({ id, status: 'success' });
      await event(changesTotal);
    });

    it('changes the limits in tarn.yml and in the running engine', async () => {
      const { call, failure, root } = await start();
      const automatic = (await call('settings/limits')).inEffect;
      writeFiles(root, { 'tarn.yml': '# Ours.\nversion: 1\nlimits:\n  threads: 2 # A shared laptop.\n' });
      await call('settings/set-limits', { memory: '512MiB', threads: 3 });
      const text = '# Ours.\nversion: 1\nlimits:\n  threads: 3 # A shared laptop.\n  memory: 512MiB\n';
      expect((await call('settings/limits')).inEffect).toEqual({ memory: '512.0 MiB', threads: 3 });

      for (const wrong of [
        { memory: '1KB' },
        { memory: 'lots' },
        { memory: '99999999999TB' },
        { threads: 0 },
      ])
        expect(await failure('settings/set-limits', wrong)).toMatchObject({ code: 'usage' });
      expect(readFileSync(join(root, 'tarn.yml'), 'utf8')).toBe(text);

      await call('settings/set-limits', {});
      const { limits, inEffect } = await call('settings/limits');
      expect([limits, inEffect.threads]).toEqual([{}, automatic.threads]);
      expect(inEffect.memory).toMatch(/GiB$/);
      expect(Number.parseFloat(inEffect.memory)).toBeCloseTo(Number.parseFloat(automatic.memory), 0);
    });

    it('leaves new limits for the end of a run', async () => {
      const { call } = await start();
      const { inEffect } = await call('settings/limits');
      const { id } = await call('runs/start', { pipeline: 'endless' });
      await call('settings/set-limits', { threads: inEffect.threads + 1 });
      expect((await call('settings/limits')).inEffect).toEqual(inEffect);
      await call('runs/cancel', { id });
      expect((await call('settings/limits')).inEffect.threads).toBe(inEffect.threads + 1);
    });

    it('sends nothing to a listener that has unsubscribed', async () => {
      const { call, event, transport } = await start();
      const listener = vi.fn();
      transport.subscribe(listener)();
      await call('runs/start', { pipeline: 'quick' });
      await event(isFinish);
      expect(listener).not.toHaveBeenCalled();
    });
  });
}
