import { once } from 'node:events';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { endpointOf } from '#support/server';
import { App } from '../../electron/api/app.ts';
import { procedures } from '../../electron/api/contract.ts';
import { userFolders } from '../../electron/api/user-folders.ts';
import { loadRendererFiles } from '../../electron/server/renderer-files.ts';
import { startServer } from '../../electron/server/server.ts';
import { createHttpTransport } from '../../renderer/api/http-transport.ts';
import { clientOf } from './conformance.ts';
import { ENDLESS_CALL, smallWorkspace } from './workspace.ts';

async function start(workspace?: string) {
  const home = tempDirectory({
    'site/index.html': '<p>Tarn',
    'site/assets/a b.js': '1',
    'private.txt': 'no',
  });
  const app = new App('browser', userFolders(home));
  if (workspace) await app.openWorkspace(workspace);
  const server = await startServer(app, await loadRendererFiles(join(home, 'site')), 0);
  onTestFinished(() => server.close().then(() => app.close()));
  const endpoint = endpointOf(server.url);

  // Unlike fetch, this sends the path and the Host header as given.
  async function send(
    path,
    { body = '', headers = {}, method = path.startsWith('/api/') ? 'POST' : 'GET' } = {},
  ) {
    const authorization = `Bearer ${endpoint.token}`;
    const sent = request(endpoint.origin, { path, method, headers: { authorization, ...headers } }).end(body);
    const [response] = await once(sent, 'response');
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }
  return { app, endpoint, send, port: new URL(server.url).port };
}

describe('guards', () => {
  it('needs the token of this launch for calls and events', async () => {
    const [{ send, endpoint }, other] = [await start(), await start()];
    expect((await send('/api/app/state')).status).toBe(200);
    for (const authorization of [
      '',
      'Bearer',
      `Bearer ${other.endpoint.token}`,
      `Bearer ${endpoint.token}0`,
    ]) {
      const { status, body } = await send('/api/app/state', { headers: { authorization } });
      expect([status, JSON.parse(body).error.hint]).toEqual([401, expect.stringContaining('address')]);
      expect((await send('/api/events', { method: 'GET', headers: { authorization } })).status).toBe(401);
    }
  });

  it.each(['/', '/api/app/state'])('answers %s only to its own host and origin', async (path) => {
    const { send, port } = await start();
    const statusWith = async (headers) => (await send(path, { headers })).status;
    expect(await statusWith({ host: `localhost:${port}`, origin: `http://localhost:${port}` })).toBe(200);
    for (const host of [`site.example:${port}`, '127.0.0.1', `localhost.example:${port}`]) {
      expect(await statusWith({ host })).toBe(403);
    }
    for (const origin of ['http://site.example', 'null', 'http://127.0.0.1:1', `https://127.0.0.1:${port}`]) {
      expect(await statusWith({ origin })).toBe(403);
    }
  });

  it('serves the renderer under a strict policy, and nothing beside it', async () => {
    const { send } = await start();
    const { body, headers } = await send('/?token=any');
    expect(body).toBe('<p>Tarn');
    expect(headers).toMatchObject({ 'x-content-type-options': 'nosniff', 'referrer-policy': 'no-referrer' });
    expect(headers['content-security-policy'].split('; ')).toEqual(
      expect.arrayContaining(["default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"]),
    );
    expect((await send('/assets/a%20b.js')).headers['content-type']).toContain('text/javascript');
    for (const path of [
      '/../private.txt',
      '/%2e%2e/private.txt',
      '/..\\private.txt',
      '/assets',
      '/%',
      '/%00',
    ]) {
      expect((await send(path)).status, path).toBe(404);
    }
  });

  it('refuses the wrong verb, a body that is not JSON and one that is too large', async () => {
    const { send } = await start();
    const statusOf = async (options) => (await send('/api/app/state', options)).status;
    const body = ' '.repeat(8 * 1024 * 1024 + 1);
    expect(await statusOf({ method: 'GET' })).toBe(405);
    expect(await statusOf({ body: '{"cut' })).toBe(400);
    expect(await statusOf({ body: Buffer.from('{"a":"é"}', 'latin1') })).toBe(400);
    expect(await statusOf({ body })).toBe(413);
    expect(await statusOf({ body, headers: { 'transfer-encoding': 'chunked' } })).toBe(413);
    expect(await statusOf({})).toBe(200);
  });
});

describe('connections', () => {
  afterEach(() => vi.restoreAllMocks());

  it("stays within a browser's six, and stops the query of a dropped request", async () => {
    const { endpoint } = await start(smallWorkspace());
    const handler = vi.spyOn(procedures[ENDLESS_CALL[0]], 'invoke');
    const transport = createHttpTransport(endpoint);
    const ids = Array.from({ length: 7 }, (_, index) => String(index));
    for (const id of ids) void transport.call(id, ...ENDLESS_CALL);
    await vi.waitUntil(() => handler.mock.calls.length >= 4, { timeout: 20_000 });
    await clientOf(transport).call('runs/list');
    expect(handler).toHaveBeenCalledTimes(4);

    for (const id of ids) transport.cancel(id);
    for (const { value } of handler.mock.results)
      await expect(value).rejects.toMatchObject({ code: 'cancelled' });
  });

  it.each([
    [2, ['tables-changed', 'tables-changed']],
    [1001, ['workspace-changed']],
  ])('catches up on %i events missed while the stream was down', async (count, expected) => {
    const { app, endpoint } = await start();
    const realFetch = fetch;
    const cut = new AbortController();
    vi.spyOn(globalThis, 'fetch').mockImplementationOnce((url, init) =>
      realFetch(url, { ...init, signal: cut.signal }),
    );
    const { call, event, events } = clientOf(createHttpTransport(endpoint));
    await call('app/state');

    cut.abort();
    for (let index = 0; index < count; index++) app.emit({ type: 'tables-changed', tables: [] });
    await event(() => true);
    expect(events.map(({ type }) => type)).toEqual(expected);
  });
});
