import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { stringify } from 'yaml';
import { hasSharedData, sharedPath } from '#support/paths';
import { faults, json, reply, startReplayServer } from '#support/replay-server';
import { openWorkspace, statuses, stepOf } from '#support/workspace';
import { forecastRun } from '../../run/forecast.ts';
import { createSecrets } from '../../secrets.ts';

const KEY = 'k3y/with+odd chars&';
const LIVE = { params: { live: 'true' } };

async function setUp(http, source = {}, files = {}) {
  const server = await startReplayServer();
  onTestFinished(server.close);
  const settings = { retries: { delay: '1ms' }, ...http, url: `{{ var('base') }}${http.url}` };
  const workspace = await openWorkspace({
    'pipelines/p/pipeline.yml': stringify({
      params: { base: server.url, coins: ['bitcoin', 'ethereum', 'nope'] },
      sources: { api: { ...source, http: settings } },
    }),
    ...files,
  });
  workspace.lakehouse.secrets = createSecrets(new Map([['VAULTED', KEY]]), {});
  return { server, ...workspace };
}

describe('an HTTP source', () => {
  it('wraps an object, a list or a table in one record, with every digit, at each poll', async () => {
    const wrap = { sent: { body: '$reply' }, times: ['$requested_at', '$received_at'], cost: '$5' };
    const { server, run, rows } = await setUp({ url: '/x', wrap }, { keep: 'record' });
    const object = reply(200, '{"id":\n9007199254740993,"note":"$reply"}');
    server.on('/x', object, object, json([{ id: 1 }]), reply(200, 'a,b\n1,2\n'));
    const before = new Date().toISOString().slice(0, -1);
    for (let poll = 0; poll < 4; poll++) await run(LIVE);
    const records = (await rows('select record from bronze.api order by _loaded_at')).map(
      (row) => row.record,
    );
    expect(records[1]).toContain('{"sent":{"body":{"id": 9007199254740993,"note":"$reply"}}');
    expect(records.slice(2).map((text) => JSON.parse(text).sent.body)).toEqual([[{ id: 1 }], 'a,b\n1,2\n']);
    const { times, cost } = JSON.parse(records[0]);
    expect(cost).toBe('$5');
    expect(times[0]).toMatch(/^\d{4}-\d\d-\d\dT[\d:.]{12}$/);
    expect([before, ...times].toSorted((a, b) => a.localeCompare(b))).toEqual([before, ...times]);
  });

  it.each([
    [{ data: '$replay' }, 'There is no $replay'],
    [{ at: '$received_at' }, 'One value must be $reply'],
  ])('refuses the wrap %j', async (wrap, message) => {
    const { run } = await setUp({ url: '/x', wrap });
    await expect(run(LIVE)).rejects.toThrow(message);
  });

  it('starts switched off, reads as empty, and is asked nothing by a forecast', async () => {
    const { server, run, rows, lakehouse } = await setUp(
      { url: '/x' },
      {},
      {
        'inbox/p/stray.csv': 'a,b\n1,2\n',
        'pipelines/p/models/silver/n.sql': "select count(*)::int as n from {{ source('bronze', 'api') }}",
      },
    );
    expect(statuses(await run({ select: ['silver.n'] }))).toEqual({ 'silver.n': 'built' });
    expect(statuses(await run())).toEqual({ 'silver.n': 'unchanged' });
    expect((await run({ select: ['bronze.api'] })).warnings[0].message).toContain('switched off');
    expect(await rows('from silver.n')).toEqual([{ n: 0 }]);
    expect((await forecastRun(lakehouse, LIVE)).map(({ action }) => action)).toEqual(['load', 'update']);
    expect(server.requests).toEqual([]);
  });

  it.skipIf(!hasSharedData())(
    'loads real replies once, warns of one failed item, and fails when all do',
    async () => {
      const { server, run, rows } = await setUp(
        {
          url: '/coins/{{ item }}/market_chart',
          for_each: "{{ var('coins') }}",
          name: 'chart/{{ item }}.json',
        },
        { keep: 'record' },
      );
      server.on(
        '/coins/bitcoin/market_chart',
        faults.tooManyRequests(),
        faults.cutBody(),
        faults.html(),
        server.replay,
      );
      const step = stepOf(await run(LIVE), 'bronze.api');
      expect(step).toMatchObject({ status: 'built', rows: 2 });
      expect(step.warnings.map(({ message }) => message)).toEqual([
        expect.stringMatching(/nope.*404 Not Found/),
      ]);
      const [row] = await rows("from bronze.api where _source_file = 'http/chart/bitcoin.json'");
      expect(JSON.parse(row.record)).toEqual(
        JSON.parse(readFileSync(sharedPath('data/crypto/market_chart/bitcoin.json'), 'utf8')),
      );
      expect(statuses(await run(LIVE))).toEqual({ 'bronze.api': 'unchanged' });

      const failed = stepOf(await run({ params: { live: true, coins: 'a,b' } }), 'bronze.api');
      expect(failed.error.message).toMatch(/^All 2 requests failed/);
    },
  );

  it('keeps items as text, leaves empty values out, and types replies together with files', async () => {
    const { server, run, rows } = await setUp(
      {
        url: '/v1/{{ item.id }}',
        for_each: [{ id: 'a/b?c#d', tags: ['x', 'y&z'] }],
        query: { tags: '{{ item.tags }}', none: "{{ env_var('UNSET', '') }}", day: '{{ run_date }}' },
        headers: { 'x-none': '' },
        records: 'data',
        name: 'one',
      },
      { files: {} },
      { 'inbox/p/old.csv': 'id,size\n1,2.5\n' },
    );
    server.on('/v1/a%2Fb%3Fc%23d', reply(200, '{"data": [{"id": 9007199254740993, "size": 1}, 7]}'));
    await run({ ...LIVE, date: '2025-01-02' });
    expect(server.requests[0].url.search).toBe('?tags=x%2Cy%26z&day=2025-01-02');
    expect(server.requests[0].headers).not.toHaveProperty('x-none');
    expect(await rows('select id::varchar as id, size, _source_file from bronze.api order by 1')).toEqual([
      { id: '1', size: 2.5, _source_file: 'old.csv' },
      { id: '9007199254740993', size: 1, _source_file: 'http/one' },
    ]);
    expect(await rows('select raw from bronze.api_rejected')).toEqual([{ raw: '7' }]);
  });

  it('lets no key into a table, an event or a run record, and no model read the keychain', async () => {
    const { server, run, rows, root } = await setUp(
      { url: '/{{ item }}', for_each: ['ok', 'bad', 'busy'], query: { k: "{{ env_var('VAULTED') }}" } },
      { keep: 'record' },
      { 'pipelines/p/models/silver/m.sql': "select '{{ env_var('VAULTED', 'unseen') }}' as seen" },
    );
    const echo = (status) => (response, seen) =>
      json({ plain: KEY, url: seen.url.href, again: encodeURIComponent(seen.url.href) }, status)(
        response,
        seen,
      );
    server.on('/ok', echo(200));
    server.on('/bad', echo(401));
    server.on('/busy', echo(503));
    const events = [];
    const record = await run(LIVE, { onEvent: (event) => events.push(event) });
    expect(server.requests[0].url.searchParams.get('k')).toBe(KEY);
    const table = await rows('from bronze.api');
    expect(JSON.parse(table[0].record).plain).toBe('*****');
    const saved = readFileSync(join(root, '.tarn/runs', record.id, 'run.json'), 'utf8');
    expect(saved).toContain('401 Unauthorized');
    expect(JSON.stringify([events, table, saved])).not.toMatch(/k3y|odd/);
    expect(await rows('from silver.m')).toEqual([{ seen: 'unseen' }]);
  });

  it("masks a key that a model's error quotes", async () => {
    vi.stubEnv('SHOP_TOKEN', 'token-0123456789');
    onTestFinished(() => vi.unstubAllEnvs());
    const { run, root } = await openWorkspace({
      'pipelines/p/models/silver/m.sql': "select '{{ env_var('SHOP_TOKEN') }}'::int as n",
    });
    const saved = readFileSync(join(root, '.tarn/runs', (await run()).id, 'run.json'), 'utf8');
    expect(saved).toContain("convert string '*****'");
    expect(saved).not.toContain('token-0');
  });

  it.each([
    [{ url: '/x', query: { k: "{{ env_var('ABSENT_KEY') }}" } }, /query.k: The secret ABSENT_KEY is not set/],
    [{ url: '/x/{{ item }}/y', for_each: ['..'] }, /"\.\."/],
    [{ url: '/{{ item }}', for_each: ['a', 'b'], name: 'same' }, /both named http\/same/],
    [{ url: '/x', for_each: "{{ var('base') }}" }, /must be a list/],
    [{ url: '/x', query: { a: '{{ itme }}' } }, /undefined/],
    [{ url: '/x', headers: { a: 'b\r\nc: d' } }, /one line/],
  ])('refuses %j before any request', async (http, message) => {
    const { server, run } = await setUp(http);
    expect(stepOf(await run(LIVE), 'bronze.api').error.message).toMatch(message);
    expect(server.requests).toEqual([]);
  });
});
