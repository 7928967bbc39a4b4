import { randomBytes, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { App } from '../api/app.ts';
import type { Reply } from '../api/contract.ts';
import { Dispatcher, failed } from '../api/dispatcher.ts';
import { DOWNLOAD_PREFIX } from '../api/downloads.ts';
import { systemCode, TarnError } from '../engine/errors.ts';
import { sendDownload } from './download.ts';
import { EventFeed } from './event-feed.ts';
import { readBody, readJsonBody, Refusal, requireMethod, requireOwnSite, requireToken } from './guards.ts';
import { SECURITY_HEADERS, type RendererFiles } from './renderer-files.ts';

const HOST = '127.0.0.1';
const API_PREFIX = '/api/';

export interface LoopbackServer {
  /** Includes the token. */
  url: string;
  /** Drops every connection, and waits for the calls that this cancels. */
  close(): Promise<void>;
}

/** Serves the API and the renderer to browsers on this machine. Port 0 picks a free port. */
export async function startServer(app: App, files: RendererFiles, port: number): Promise<LoopbackServer> {
  const token = randomBytes(24).toString('hex');
  const dispatcher = new Dispatcher(app);
  const feed = new EventFeed();

  async function route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    requireOwnSite(request);
    const [path = '', query] = (request.url ?? '').split('?');
    if (path.startsWith(DOWNLOAD_PREFIX)) {
      requireMethod(request, 'GET');
      return sendDownload(app, path.slice(DOWNLOAD_PREFIX.length), response);
    }
    if (!path.startsWith(API_PREFIX)) return sendFile(files, path, request, response);

    requireToken(request, token);
    const method = path.slice(API_PREFIX.length);
    if (method === 'events') {
      requireMethod(request, 'GET');
      const after = new URLSearchParams(query).get('after');
      return feed.attach(response, after ? Number(after) : undefined);
    }

    requireMethod(request, 'POST');
    const input = await readInput(request, query);
    if (response.destroyed) return;
    const id = randomUUID();
    response.once('close', () => dispatcher.cancel(id));
    sendReply(response, 200, await dispatcher.call(id, method, input));
  }

  const server = createServer((request, response) => {
    for (const [name, value] of Object.entries(SECURITY_HEADERS)) response.setHeader(name, value);
    route(request, response).catch((error: unknown) => {
      request.resume();
      sendReply(response, error instanceof Refusal ? error.status : 500, failed(error));
    });
  });
  // The client decides when an idle connection ends, so that a call never meets one that is being closed.
  server.keepAliveTimeout = 0;
  await listen(server, port);
  const unsubscribe = dispatcher.subscribe((event) => feed.publish(event));

  return {
    url: `http://${HOST}:${(server.address() as AddressInfo).port}/?token=${token}`,
    async close() {
      unsubscribe();
      feed.end();
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await Promise.all([closed, dispatcher.cancelAll()]);
    },
  };
}

/** A body of plain bytes becomes the input's `bytes`, and the rest of the input is then in the query. */
async function readInput(request: IncomingMessage, query: string | undefined): Promise<unknown> {
  if (request.headers['content-type'] !== 'application/octet-stream') return readJsonBody(request);
  return { ...Object.fromEntries(new URLSearchParams(query)), bytes: await readBody(request) };
}

async function listen(server: Server, port: number): Promise<void> {
  try {
    await once(server.listen(port, HOST), 'listening');
  } catch (cause) {
    const details = { hint: 'Choose another with --port, or let Tarn pick a free one with --port 0.', cause };
    if (systemCode(cause) === 'EADDRINUSE')
      throw new TarnError('conflict', `Port ${port} is in use.`, details);
    if (systemCode(cause) === 'EACCES') throw new TarnError('conflict', `Port ${port} is reserved.`, details);
    throw cause;
  }
}

/** The renderer's files are the same for everyone and hold no data, so they need no token. */
async function sendFile(
  files: RendererFiles,
  path: string,
  request: IncomingMessage,
  response: ServerResponse,
) {
  requireMethod(request, 'GET', 'HEAD');
  const file = await files(path);
  if (!file) throw new Refusal(404, 'There is no such page.');
  response.writeHead(200, { 'content-type': file.type, 'content-length': file.body.length }).end(file.body);
}

function sendReply(response: ServerResponse, status: number, reply: Reply<unknown>): void {
  const body = JSON.stringify(reply);
  response.writeHead(status, { 'content-type': 'application/json' }).end(body);
}
