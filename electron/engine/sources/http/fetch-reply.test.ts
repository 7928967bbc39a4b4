import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { faults, json, reply, startReplayServer } from '#support/replay-server';
import { HttpClient } from './client.ts';
import { fetchReply } from './fetch-reply.ts';
import { httpConfig } from './http-config.ts';
import { sliceAt } from './json-slice.ts';

const KEY = 'secret-key-123';
const GZIP = { 'content-encoding': 'gzip' };

async function serve(...responders) {
  const server = await startReplayServer();
  onTestFinished(server.close);
  server.on('/a', ...responders);
  return server;
}

/** A client on a clock that moves only when it sleeps. */
function clientFor(server, settings = {}, signal?) {
  const waits = [];
  const clock = {
    now: () => waits.reduce((sum, ms) => sum + ms, 0),
    sleep: async (ms) => void waits.push(ms),
  };
  const client = new HttpClient(httpConfig.parse({ url: server.url, ...settings }), {
    signal,
    ...(!signal && { clock }),
  });
  const request = {
    name: 'a',
    url: new URL(`${server.url}/a?key=${KEY}`),
    headers: { 'x-key': KEY },
    secrets: [KEY],
  };
  return { waits, fetch: () => fetchReply(client, request) };
}

describe('a request', () => {
  it('backs off, and waits as long as the server asks, in seconds or by its own clock', async () => {
    const dated = reply(503, '', {
      date: 'Wed, 01 Jan 2020 00:00:00 GMT',
      'retry-after': 'Wed, 01 Jan 2020 00:00:45 GMT',
    });
    const server = await serve(
      faults.serverError(),
      faults.serverError(),
      faults.tooManyRequests('30'),
      dated,
      json([{}]),
    );
    const { waits, fetch } = clientFor(server, { retries: { count: 4 } });
    expect((await fetch()).records).toEqual(['{}']);
    expect(waits).toEqual([1000, 2000, 30_000, 45_000]);
  });

  it('keeps to the rate limit', async () => {
    const { waits, fetch } = clientFor(await serve(json({})), { rate_limit: '2/m' });
    for (let count = 0; count < 5; count++) await fetch();
    expect(waits).toEqual([60_000, 60_000]);
  });

  it.each([
    ['a 500', faults.serverError(), /500 Internal Server Error.*Tried 2 times/, 2],
    ['a 401', json({ message: `bad ${KEY}` }, 401), /401 Unauthorized: \{"message":"bad \*{5}"\}/, 1],
    ['a long wait', faults.tooManyRequests('3600'), /429 Too Many Requests\. It asks for a wait of 1h/, 1],
    ['an apology', reply(200, 'Busy, try later'), /not a JSON object/, 1],
    ['HTML', faults.html(), /HTML/, 2],
    ['a cut body', faults.cutBody(), /cut short/, 2],
    ['cut JSON', reply(200, '[{"a": 1},'), /cut short/, 2],
    ['cut gzip', reply(200, gzipSync('a,b\n1,2\n').subarray(0, -6), GZIP), /cut short/, 2],
    ['a large body', reply(200, ' '.repeat(2000)), /larger than 1KB/, 1],
    ['a large body, packed', reply(200, gzipSync(' '.repeat(100_000)), GZIP), /larger than 1KB/, 1],
    ['endless redirects', reply(302, '', { location: '/a' }), /redirected/, 6],
  ])('fails on %s', async (_, responder, message, requests) => {
    const server = await serve(responder);
    await expect(clientFor(server, { max_size: '1KB', retries: { count: 1 } }).fetch()).rejects.toThrow(
      message,
    );
    expect(server.requests).toHaveLength(requests);
  });

  it.each(['stall', 'stalledBody'])('times out on %s', async (fault) => {
    const { fetch } = clientFor(await serve(faults[fault]()), { timeout: '100ms', retries: { count: 0 } });
    await expect(fetch()).rejects.toThrow('No complete reply came within 100ms');
  });

  it.each([faults.stalledBody(), faults.tooManyRequests('100')])('can be cancelled', async (responder) => {
    const { fetch } = clientFor(await serve(responder), {}, AbortSignal.timeout(100));
    await expect(fetch()).rejects.toMatchObject({ code: 'cancelled' });
  });

  it.each([
    ['redirect', (to) => reply(307, '', { location: to }), undefined],
    ['next link', (to) => json({ next: to }), { type: 'next_url', path: 'next' }],
  ])('takes no credential along a %s to another origin', async (_, leadTo, pagination) => {
    const other = await serve(json({ from: 'other' }));
    await clientFor(await serve(leadTo(`${other.url}/a?key=${KEY}&page=2`)), { pagination }).fetch();
    expect(other.requests[0].url.search).toBe('?page=2');
    expect(JSON.stringify(other.requests)).not.toContain(KEY);
  });
});

describe('pagination', () => {
  const page = (ids, rest = {}, headers = {}) =>
    json({ data: ids.map((id) => ({ id })), ...rest }, 200, headers);
  const link = { link: '</a?p=0>; rel="prev", </a?p=2,3>; title="a, b"; rel="last next"' };

  it.each([
    [{ type: 'page', max_pages: 2 }, [page([1, 2]), page([3]), page([])], ['page=1', 'page=2', 'page=3']],
    [{ type: 'offset' }, [page([1, 2]), page([3]), page([])], ['offset=0', 'offset=2', 'offset=3']],
    [
      { type: 'cursor', path: 'm.c' },
      [page([1, 2], { m: { c: 'x y' } }), page([3], { m: { c: null } })],
      ['', 'cursor=x+y'],
    ],
    [{ type: 'next_url', path: 'next' }, [page([1, 2], { next: '?p=2' }), page([3])], ['', 'p=2']],
    [{ type: 'link_header' }, [page([1, 2], {}, link), page([3])], ['', 'p=2%2C3']],
  ])('follows %j', async (pagination, pages, queries) => {
    const server = await serve(...pages);
    const { text } = await clientFor(server, { records: 'data', pagination }).fetch();
    expect(JSON.parse(text)).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
    expect(server.requests.map(({ url }) => url.search.slice(1).split('&').sort())).toEqual(
      queries.map((query) => [`key=${KEY}`, query].filter(Boolean).sort()),
    );
  });

  it.each([
    [{ type: 'page' }, [page([1])], /loop/],
    [{ type: 'cursor', path: 'c' }, [page([1], { c: 1 }), page([2], { c: 1 })], /loop/],
    [{ type: 'page', max_pages: 1 }, [page([1]), page([2]), page([])], /more than 1 pages/],
    [{ type: 'page' }, [page([1]), reply(400)], /Page 2 failed.*400/],
    [{ type: 'page' }, [json({ rows: [] })], /no list or object at "data"/],
  ])('gives nothing of a broken series (%#)', async (pagination, pages, message) => {
    await expect(clientFor(await serve(...pages), { records: 'data', pagination }).fetch()).rejects.toThrow(
      message,
    );
  });
});

it('slices any value out of JSON', () => {
  fc.assert(
    fc.property(fc.jsonValue(), fc.jsonValue(), fc.nat(2), (noise, value, indent) => {
      const text = JSON.stringify({ before: noise, a: [noise, { b: value }], after: noise }, null, indent);
      expect(JSON.stringify(JSON.parse(sliceAt(text, 'a.1.b')))).toBe(JSON.stringify(value));
    }),
    { seed: 4 },
  );
});
